"""Mathematical text: parsed to a tree, then evaluated in any algebra or set in LaTeX."""
