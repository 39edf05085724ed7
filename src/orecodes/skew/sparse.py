"""Products term by term, so that x^5000 * x^5000 costs its length and not the square of that."""

from itertools import islice

from orecodes.capabilities import Capabilities
from orecodes.linalg import nonzero_positions
from orecodes.protocols import E


def sparse_product(capabilities: Capabilities[E], f: list[E], g: list[E]) -> list[E] | None:
    """None if f has too many terms for that to pay. There must be no derivation."""
    terms = (degree for degree, value in enumerate(f) if not value.is_zero())
    if 8 * len(left := list(islice(terms, len(f) // 8 + 1))) >= len(f):
        return None
    if len(left) * len(right := nonzero_positions(g)) > capabilities.multiply_cost(len(f), len(g)):
        return None
    sigma = capabilities.sigma
    product = [sigma.field.zero] * (len(f) + len(g) - 1)
    for i in left:
        for j in right:
            product[i + j] = product[i + j] + f[i] * sigma(g[j], i)
    return product
