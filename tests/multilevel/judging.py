"""What a result must satisfy, and the problems that several files share."""

from pathlib import Path

from geometry.shapes import rectangle

import qttfem

SQUARE = rectangle(0, 0, 1, 1)
CURRENT = {"source": 0, "conditions": [{"where": "x == 0 or x == 1", "value": "x"}, {"flux": 0}]}
"""From side to side of the square. The energy is minus the conductance."""
GROUNDED_ENDS = [{"where": "x == 0 or x == 1", "value": 0}, {"flux": 0}]


def square(**keys):
    return qttfem.Domain.from_outline(SQUARE, **keys)


def shipped(name):
    return qttfem.load_domain(Path(__file__).parents[2] / "config" / "domains" / f"{name}.yaml")


def assert_honest(solution, energy, uncertainty=0.0):
    """The estimate covers the error, and the status says whether it is within the tolerance."""
    assert abs(solution.energy - energy) <= solution.error_estimate + uncertainty
    within = solution.error_estimate <= solution.tol * abs(solution.energy)
    assert solution.status == ("converged" if within else "stalled")
    assert bool(solution.reason) != within


def converged(domain, tol, energy, uncertainty=0.0):
    """Solve, and return a solution that has converged to `energy`."""
    solution = qttfem.solve(domain, tol=tol)
    assert solution.status == "converged", solution.reason
    assert_honest(solution, energy, uncertainty)
    return solution
