"""Skew cyclic, skew BCH and linearized Reed-Solomon codes, block and convolutional alike."""
