"""The values of an error whose support is known."""

from collections.abc import Sequence

from orecodes.capabilities import Capabilities
from orecodes.linalg import invert, transpose
from orecodes.protocols import E


def error_on_support(
    capabilities: Capabilities[E],
    support: Sequence[Sequence[E]],
    checks: Sequence[Sequence[E]],
    syndromes: Sequence[E],
) -> list[E] | None:
    """The combination of the support's rows that has these syndromes, if there is one.

    `checks` holds the syndromes of each row. The rows are independent and fixed by sigma, so
    those form a Moore matrix, whose leading square is invertible.
    """
    size, equations = len(support), transpose(checks)
    inverse = invert(capabilities.sigma.field, equations[:size])
    values = capabilities.linear_map(inverse)(syndromes[:size])
    if capabilities.linear_map(equations[size:])(values) != list(syndromes[size:]):
        return None
    return [capabilities.dot(values, column) for column in zip(*support)]
