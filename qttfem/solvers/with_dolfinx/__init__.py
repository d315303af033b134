"""The parts of solvers/dolfinx.py. They need nothing but NumPy and DOLFINx."""
