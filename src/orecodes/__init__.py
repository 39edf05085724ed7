"""Skew polynomials, and the block and convolutional codes built on them."""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from orecodes.capabilities import Capabilities
    from orecodes.codecs.block import BlockCodec
    from orecodes.codecs.codec import Codec, CodecResult
    from orecodes.codecs.stream import StreamCodec
    from orecodes.codecs.viterbi import ViterbiCodec
    from orecodes.codes.bch import SkewBCHCode
    from orecodes.codes.cyclic import SkewCyclicCode
    from orecodes.convolutional.code import ConvolutionalCode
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
    from orecodes.files.code_file import load_code
    from orecodes.protocols import Automorphism, Field, FieldElement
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
else:
    # Names load on first use, so that decoding a word does not wait for NumPy.
    _NAMES = {
        "capabilities": "Capabilities",
        "codecs.block": "BlockCodec",
        "codecs.codec": "Codec CodecResult",
        "codecs.stream": "StreamCodec",
        "codecs.viterbi": "ViterbiCodec",
        "codes.bch": "SkewBCHCode",
        "codes.cyclic": "SkewCyclicCode",
        "convolutional.code": "ConvolutionalCode",
        "decoding.rank": "rank_weight",
        "decoding.result": "DecodeResult",
        "decoding.sugiyama": "Repair",
        "decoding.trace": "Trace",
        "errors": "DecodingError",
        "fields.construction": "GF",
        "fields.finite": "FiniteField FiniteFieldElement",
        "fields.frobenius": "Frobenius",
        "fields.mobius": "Mobius",
        "fields.rational": "RationalFunction RationalFunctionField",
        "files.code_file": "load_code",
        "protocols": "Automorphism Field FieldElement",
        "simulation.channels": "Channel ErasureChannel FailedLanesChannel FixedWeightChannel "
        "GilbertElliottChannel SymmetricChannel",
        "simulation.counts": "ErrorCounts",
        "simulation.rank_channel": "RankChannel",
        "simulation.runner": "simulate",
        "skew.euclid": "EuclidRow gcld gcrd lclm lcrm xgcld xgcld_rows xgcrd xgcrd_rows",
        "skew.polynomial": "SkewPolynomial",
        "skew.ring": "SkewPolynomialRing",
        "version": "__version__",
    }

    def __getattr__(name):
        if name == "testing":
            return _importlib.import_module(f"{__name__}.testing")
        for module, names in _NAMES.items():
            if name in names.split():
                globals()[name] = getattr(_importlib.import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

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
