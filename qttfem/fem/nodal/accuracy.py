"""What extrapolation must know of the grids with 2^d nodes a side: their step, and the solvers' noise."""

ROUNDING_GROWTH = {"stable": 0.0, "paper": 1e-4, "ttpy": 1e-3}
"""Rounding B moves the energy by up to this times ε·4^d, relatively. Our runs on the paper's domains show
about 1e-5, and the authors' runs with ttpy 1e-3."""


def step(d: int) -> float:
    """The grid step h on the reference square."""
    return 1 / (2.0**d - 1)


def noise(solver: str, d: int, eps: float, energy: float) -> float:
    """How far a converged solve at tolerance ε may lie from the exact discrete energy.

    Method `stable` errs by its relative tolerance. The paper's method also rounds B, which breaks the zero
    row sums of the stiffness matrix, and the effect of that grows with the condition number, 4^d.
    """
    return eps * (1 + ROUNDING_GROWTH[solver] * 4.0**d) * abs(energy)
