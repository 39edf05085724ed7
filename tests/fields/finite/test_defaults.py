"""Stored words depend on the default moduli. These values are those of the first release."""

import flint
import pytest

from orecodes import GF
from orecodes.fields.finite.defaults import default_modulus, has_conway_default

SPARSE = [
    (2, 93, "a^93 + a^2 + 1"),
    (2, 104, "a^104 + a^4 + a^3 + a + 1"),
    (2, 128, "a^128 + a^7 + a^2 + a + 1"),
    (2, 256, "a^256 + a^10 + a^5 + a^2 + 1"),
    (2, 512, "a^512 + a^8 + a^5 + a^2 + 1"),
    (3, 58, "a^58 + 2*a^8 + 1"),
    (3, 68, "a^68 + a^3 + a^2 + 1"),
    (3, 75, "a^75 + a^8 + a^2 + 1"),
    (5, 32, "a^32 + 2"),
    (5, 34, "a^34 + 3*a^6 + 2"),
    (5, 70, "a^70 + a^16 + a^3 + 1"),
    (5, 123, "a^123 + a^11 + a + 1"),
    (7, 32, "a^32 + a^3 + 1"),
    (11, 26, "a^26 + a^10 + 3"),
    (13, 22, "a^22 + a^2 + 5"),
    (257, 14, "a^14 + a^5 + 2"),
    (2689, 7, "a^7 + 2"),
    (11003, 5, "a^5 + a^2 + 5"),
    (65537, 2, "a^2 + 3"),
    (65537, 3, "a^3 + a + 4"),
    (65539, 8, "a^8 + a^3 + 1"),
    (109987, 6, "a^6 + 4"),
]


@pytest.fixture
def other_flint(monkeypatch):
    """A FLINT whose choice for larger fields is the reciprocal of this one's."""
    real = flint.fq_default_ctx

    def context(*sizes, **options):
        if sizes and pow(*sizes) > 256:
            return real(modulus=real(*sizes).modulus().reverse().monic())
        return real(*sizes, **options)

    monkeypatch.setattr(flint, "fq_default_ctx", context)
    default_modulus.cache_clear()
    yield
    default_modulus.cache_clear()


@pytest.mark.parametrize(("prime", "degree", "modulus"), SPARSE)
def test_a_default_is_not_flints_to_choose(other_flint, prime, degree, modulus):
    assert GF(prime**degree).modulus == modulus


@pytest.mark.parametrize("order", [2**12, 7**3, 65537**4])
def test_a_conway_polynomial_that_flint_lacks_is_refused(other_flint, order):
    with pytest.raises(ValueError, match=r"modulus must be given.*FLINT lacks"):
        GF(order)


def test_the_edges_of_the_conway_table():
    inside = [(2, 92), (2, 95), (2, 409), (3, 57), (2687, 7), (65521, 3), (65537, 4), (109987, 4)]
    assert all(has_conway_default(*sizes) and default_modulus(*sizes) for sizes in inside)
    outside = [(2, 94), (110017, 4), *((prime, degree) for prime, degree, _ in SPARSE)]
    assert not any(has_conway_default(*sizes) for sizes in outside)
    assert GF(65537**4).modulus == "a^4 + 7*a^2 + 48035*a + 3"
