"""NumPy arrays of labels in and out: blocks and streams."""
