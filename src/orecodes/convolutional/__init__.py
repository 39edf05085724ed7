"""The structure of convolutional codes: minimal encoders, trellises and distances."""
