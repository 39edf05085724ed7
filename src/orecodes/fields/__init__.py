"""The backends: F_q and F_q(t) with their automorphisms. Only this package imports flint."""

from orecodes.fields.finite import FiniteField
from orecodes.fields.frobenius import Frobenius
from orecodes.fields.mobius import Mobius
from orecodes.fields.rational import RationalFunctionField
from orecodes.identity import identity_of

identity_of.register(FiniteField, lambda field: Frobenius(field, 0))
identity_of.register(RationalFunctionField, lambda field: Mobius(field, field.gen))
