"""The long computations of the ring over F_q: products, norms and central factors."""
