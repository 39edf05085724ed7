"""Block codes on arrays. Pickles name this module for `BlockCodec`."""

from orecodes.codecs.block.codec import BlockCodec

__all__ = ["BlockCodec"]
