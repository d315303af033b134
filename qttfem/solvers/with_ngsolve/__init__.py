"""The parts of solvers/ngsolve.py that import NGSolve."""
