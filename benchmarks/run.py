"""Runs orecodes and its peers on the same words, checks every answer, and prints the ratios.

Run it on an otherwise idle machine. docs/performance.md gives the method.
"""

import argparse
import os

for variable in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

if __name__ == "__main__":
    import against_galois
    import against_sage
    import scaling

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sage", metavar="PYTHON", help="the Python of a SageMath environment")
    parser.add_argument("--only", choices=["sage", "galois", "scaling"])
    options = parser.parse_args()
    if options.only in (None, "sage"):
        if options.sage:
            against_sage.run(options.sage)
        else:
            print("SageMath skipped: pass --sage to include it.\n")
    if options.only in (None, "galois"):
        against_galois.run()
    if options.only in (None, "scaling"):
        scaling.run()
