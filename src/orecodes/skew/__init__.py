"""The ring L[x; sigma] over any field, with Euclid on both sides."""
