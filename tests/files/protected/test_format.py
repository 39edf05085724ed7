"""The byte format: the golden files, and a second writer that follows its page in the docs."""

import json
import struct
from hashlib import sha256, shake_128
from io import BytesIO
from math import ceil
from zlib import crc32

import numpy as np
import pytest

from orecodes import GF, BlockCodec, ReedSolomonCode, load_code
from orecodes.cli.data.arrays import codec_for
from orecodes.files.protected import FrameCodec, Recovery, protect
from support import GOLDEN

FOLDER = GOLDEN / "bytes"
DIGESTS = json.loads((FOLDER / "digests.json").read_text())


def content(size):
    return shake_128(b"golden").digest(size)


def golden_codec(name):
    return codec_for(load_code(FOLDER / f"{name}.toml"))


def encoded(codec, data):
    return b"".join(protect(FrameCodec(codec), BytesIO(data).read))


def rows(data, width):
    return np.frombuffer(data + bytes(-len(data) % width), np.uint8).reshape(-1, width)


def as_documented(codec, data):
    n, k = codec.length, codec.dimension
    full, previous, frames = max(4096 * k // n, 64), bytes(16), []
    fingerprint = sha256(codec.encode(rows(shake_128().digest(8 * k), k)).tobytes()).digest()
    parts = [data[i : i + 245 * full] for i in range(0, len(data), 245 * full)] or [b""]
    origin = sha256(previous + parts[0]).digest()[:8]
    for number, part in enumerate(parts):
        width = min(full, max(ceil(len(part) / 245), min(len(part) // 10, 512), 64))
        digest, slices = sha256(previous + part).digest()[:16], rows(part or b"\0", width)
        parity = BlockCodec(ReedSolomonCode(GF(256), len(slices) + 10, len(slices)))
        slices, message = parity.encode(slices.T).T, b""
        numbers = struct.pack(">BBHII", 1, number == len(parts) - 1, width, number, len(part))
        fields = b"orecodes" + numbers + origin + previous + digest
        for index, piece in enumerate(map(np.ndarray.tobytes, slices)):
            if index % ceil(len(slices) / 8) == 0:
                seal = sha256(fingerprint + struct.pack(">I", len(message)) + fields)
                message += fields + seal.digest()[:8]
            message += piece + struct.pack(">I", crc32(digest + bytes([index]) + piece))
        frames.append(codec.encode(rows(message, k)).tobytes())
        previous = digest
    return b"".join(frames)


@pytest.mark.parametrize("name", DIGESTS)
def test_stored_files_open_and_are_written_alike(name):
    codec, stored = golden_codec(name), (FOLDER / f"{name}.ore").read_bytes()
    recovery = Recovery(FrameCodec(codec), BytesIO(stored).read)
    assert b"".join(recovery) == content(1000) and not recovery.faults
    assert encoded(codec, content(1000)) == stored
    for size, digest in DIGESTS[name].items():
        assert sha256(encoded(codec, content(int(size)))).hexdigest() == digest


@pytest.mark.parametrize("name", ["stream", "reed-solomon"])
@pytest.mark.parametrize("size", [0, 3000, 20_000, 1_900_000])
def test_the_docs_define_the_format(name, size):
    codec = golden_codec(name)
    assert encoded(codec, content(size)) == as_documented(codec, content(size))


@pytest.mark.parametrize(("length", "dimension"), [(255, 223), (15, 11), (8, 4), (255, 2)])
def test_a_frame_is_small_and_adds_little(length, dimension):
    codec = FrameCodec(BlockCodec(ReedSolomonCode(GF(256), length, dimension)))
    assert codec.encoded_size < 2**22 / (3.9 if dimension > 2 else 1)
    overhead = codec.encoded_size * dimension / length / codec.capacity - 1
    assert overhead < (0.045 if dimension > 2 else 0.15)
