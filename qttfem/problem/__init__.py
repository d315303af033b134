"""The equation on a domain: formulas, regions, conditions and the exact solution."""
