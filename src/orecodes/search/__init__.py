"""Distances and weights of block codes over F_q, and the search for good skew codes."""
