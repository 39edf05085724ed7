"""Convolutional codes on arrays. Pickles name this module for `StreamCodec`."""

from orecodes.codecs.stream.codec import StreamCodec

__all__ = ["StreamCodec"]
