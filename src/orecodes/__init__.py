"""Skew polynomials, and the block and convolutional codes built on them."""

import lazy_loader as _lazy_loader

# The public names are listed in __init__.pyi. Each loads on first use, so that decoding a word
# does not wait for NumPy.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
__all__.remove("testing")
