"""Peeling along the diagonals of a stream's spectrum, for sigma(t) = zeta t."""
