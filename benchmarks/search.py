"""Whole searches over GF(4), and one code's distance and weights."""

from functools import partial

from measure import check, duration, fastest, table
from orecodes import GF, Frobenius, best_codes, minimum_distance, weight_distribution

# Length, dimension, the best distance, and the target in seconds.
SEARCHES = [(14, 7, 6, None), (30, 16, 9, 20), (36, 20, 10, None)]


def search_row(length, dimension, distance, target):
    name = f"[{length}, {dimension}, {distance}]"
    codes, searching = fastest(partial(best_codes, Frobenius(GF(4)), length, dimension))
    found, measuring = fastest(partial(minimum_distance, codes[0]))
    counts, counting = fastest(partial(weight_distribution, codes[0]))
    # The two routes share nothing but the comparison of packed words.
    check(found == distance and sum(counts[:distance]) == 1 and counts[distance], name)
    tried = (codes[0].ring.gen ** length - 1).count_right_divisors(length - dimension)
    verdict = duration(target) + " (missed)" * (searching > target) if target else ""
    times = map(duration, (measuring, counting))
    return name, f"{tried:,}", f"{len(codes):,}", duration(searching), verdict, *times


def run():
    heads = ["Best code over GF(4)", "Codes", "Best", "Search", "Target"]
    table([*heads, "One distance", "One distribution"], (search_row(*row) for row in SEARCHES))


if __name__ == "__main__":
    run()
