"""Skew cyclic and skew BCH codes, block and convolutional alike."""
