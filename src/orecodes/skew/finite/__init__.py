"""What needs a finite field: factors, and the counts and lists of divisors."""
