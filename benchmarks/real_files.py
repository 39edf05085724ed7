"""`encode --bytes` and `decode --bytes` on random files: whole commands, start-up included."""

import filecmp
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from measure import check, duration, table

MEGABYTE, DAMAGE = 10**6, 0.02
CODES = {
    "stream [15,11]": "--field GF(256)(t) --length 15 --distance 5",
    "Reed-Solomon [255,223]": "--field GF(256) --length 255 --distance 33 --family reed-solomon",
    "skew BCH [8,4]": "--field GF(256) --length 8 --distance 5",
}
# A child's peak memory starts at its parent's, so a small process stands between.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "orecodes", *sys.argv[1:]], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def cost(*arguments):
    """CPU time and peak resident memory."""
    command = [sys.executable, "-c", LAUNCHER, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True)
    check(result.returncode == 0, result.stderr)
    seconds, peak = map(float, result.stdout.split())
    return f"{duration(seconds)}, {peak / MEGABYTE:.0f} MB"


def damage(path, rng):
    symbols = np.memmap(path, np.uint8)
    for start in range(0, len(symbols), MEGABYTE):
        part = symbols[start : start + MEGABYTE]
        places = np.flatnonzero(rng.random(len(part)) < DAMAGE)
        part[places] ^= rng.integers(1, 256, len(places), np.uint8)
    symbols.flush()


def row(name, megabytes):
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        code, data, sent, back = (Path(folder, part) for part in ("code", "data", "sent", "back"))

        def decoding():
            spent = cost("decode", code, sent, "--bytes", "-o", back)
            check(filecmp.cmp(data, back, shallow=False), name)
            back.unlink()
            return spent

        cost("init", *CODES[name].split(), "-o", code)
        data.write_bytes(rng.bytes(megabytes * MEGABYTE))
        encoding, clean = cost("encode", code, data, "--bytes", "-o", sent), decoding()
        damage(sent, rng)
        size = f"{sent.stat().st_size / MEGABYTE:.1f} MB"
        return name, f"{megabytes} MB", size, encoding, clean, decoding()


def run(sizes=(10, 100)):
    heads = ["Code", "File", "Encoded", "Encoding", "Decoding, clean", f"{DAMAGE:.0%} changed"]
    table(heads, (row(name, size) for name in CODES for size in sizes))


if __name__ == "__main__":
    run()
