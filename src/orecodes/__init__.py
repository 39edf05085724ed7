"""Skew polynomials, and the block and convolutional codes built on them."""

import importlib as _importlib
import typing as _typing

from orecodes.capabilities import Capabilities
from orecodes.codes.bch import SkewBCHCode
from orecodes.codes.cyclic import SkewCyclicCode
from orecodes.decoding.rank import rank_weight
from orecodes.decoding.result import DecodeResult
from orecodes.decoding.sugiyama import Repair
from orecodes.decoding.trace import Trace
from orecodes.errors import DecodingError
from orecodes.fields.construction import GF
from orecodes.fields.finite import FiniteField, FiniteFieldElement
from orecodes.fields.frobenius import Frobenius
from orecodes.fields.mobius import Mobius
from orecodes.fields.rational import RationalFunction, RationalFunctionField
from orecodes.protocols import Automorphism, Field, FieldElement
from orecodes.skew.euclid import (
    EuclidRow,
    gcld,
    gcrd,
    lclm,
    lcrm,
    xgcld,
    xgcld_rows,
    xgcrd,
    xgcrd_rows,
)
from orecodes.skew.polynomial import SkewPolynomial
from orecodes.skew.ring import SkewPolynomialRing
from orecodes.version import __version__

if _typing.TYPE_CHECKING:
    from orecodes.codecs.block import BlockCodec
    from orecodes.codecs.codec import Codec, CodecResult
    from orecodes.codecs.stream import StreamCodec
    from orecodes.codecs.viterbi import ViterbiCodec
    from orecodes.convolutional.code import ConvolutionalCode
    from orecodes.files.code_file import load_code
    from orecodes.simulation.channels import (
        Channel,
        ErasureChannel,
        FailedLanesChannel,
        FixedWeightChannel,
        GilbertElliottChannel,
        SymmetricChannel,
    )
    from orecodes.simulation.counts import ErrorCounts
    from orecodes.simulation.rank_channel import RankChannel
    from orecodes.simulation.runner import simulate
else:
    # These load on first use: with NumPy, they take longer to import than all the rest.
    _LAZY = {
        "BlockCodec": "codecs.block",
        "Codec": "codecs.codec",
        "CodecResult": "codecs.codec",
        "StreamCodec": "codecs.stream",
        "ViterbiCodec": "codecs.viterbi",
        "ConvolutionalCode": "convolutional.code",
        "load_code": "files.code_file",
        "Channel": "simulation.channels",
        "ErasureChannel": "simulation.channels",
        "FailedLanesChannel": "simulation.channels",
        "FixedWeightChannel": "simulation.channels",
        "GilbertElliottChannel": "simulation.channels",
        "SymmetricChannel": "simulation.channels",
        "ErrorCounts": "simulation.counts",
        "RankChannel": "simulation.rank_channel",
        "simulate": "simulation.runner",
    }

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_importlib.import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__():
        return __all__


__all__ = [
    "GF",
    "Automorphism",
    "BlockCodec",
    "Capabilities",
    "Channel",
    "Codec",
    "CodecResult",
    "ConvolutionalCode",
    "DecodeResult",
    "DecodingError",
    "ErasureChannel",
    "ErrorCounts",
    "EuclidRow",
    "FailedLanesChannel",
    "Field",
    "FieldElement",
    "FiniteField",
    "FiniteFieldElement",
    "FixedWeightChannel",
    "Frobenius",
    "GilbertElliottChannel",
    "Mobius",
    "RankChannel",
    "RationalFunction",
    "RationalFunctionField",
    "Repair",
    "SkewBCHCode",
    "SkewCyclicCode",
    "SkewPolynomial",
    "SkewPolynomialRing",
    "StreamCodec",
    "SymmetricChannel",
    "Trace",
    "ViterbiCodec",
    "__version__",
    "gcld",
    "gcrd",
    "lclm",
    "lcrm",
    "load_code",
    "rank_weight",
    "simulate",
    "xgcld",
    "xgcld_rows",
    "xgcrd",
    "xgcrd_rows",
]
