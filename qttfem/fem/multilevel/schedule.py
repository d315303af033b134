"""How deep and how accurate each sweep is. Errors here are absolute.

A sweep's cost grows with the cube of the ranks, and the ranks with the digits that it keeps. So the errors
to reach are counted back from the goal, and no sweep is more accurate than the later ones need.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from qttfem.fem.multilevel.estimate import SAFETY
from qttfem.tt.linalg import Array

GRID_SHARE = 0.25
"""The part of the goal that is left to the grid."""
ROUNDING_SHARE = 0.3
"""The part of a sweep's error that its rounding may cause."""
SOLVING_SHARE = 0.1
"""The part that its local solves may leave."""
FIRST_STRIDE = 3000
"""The first sweep starts from nothing, on a coarse grid."""
PATIENCE = 6
"""The iteration is stuck when so many sweeps have not halved the error."""
STRIDE = 30
"""By about this factor a sweep cuts the error, if neither the rounding nor the grid stands in its way."""


def last_target(goal: float, caution: float) -> float:
    """The residual at which the error estimate is within `goal`."""
    return (1 - GRID_SHARE) * goal / (SAFETY * caution)


def next_target(error: float, last: float) -> float:
    """The error that the next sweep should leave, on the way to `last`."""
    if error <= last or not last:
        return min(last, error) or error / STRIDE
    later_sweeps = max(0, round(math.log(error / last, STRIDE)) - 1)
    return last * STRIDE**later_sweeps


def within_reach(target: float, residual: float) -> float:
    """The target, unless the residual shows that one sweep cannot come near it. The first sweep has none."""
    return max(target, residual / STRIDE / 3) if target else residual / FIRST_STRIDE


def rounding_shares(ranks: Sequence[int]) -> Array:
    """How the rounding error is shared among bonds of these ranks: most goes where it saves the most work."""
    costs = np.square(ranks)
    return costs / costs.sum()


def is_stuck(errors: Sequence[float]) -> bool:
    earlier, recent = errors[1:-PATIENCE], errors[-PATIENCE:]
    return not math.isfinite(errors[-1]) or (len(earlier) > 0 and min(recent) >= min(earlier) / 2)


def left_after(residuals: Sequence[float]) -> float:
    """The residual that the last sweep probably left, from those before each sweep."""
    recent = residuals[-3:]
    rate = (recent[-1] / recent[0]) ** (1 / (len(recent) - 1)) if len(recent) > 1 and recent[0] else 0.0
    return residuals[-1] * min(max(rate, 0.3 / STRIDE), 1)


def least_depth(error_at: Callable[[int], float], allowed: float, shallowest: int, deepest: int) -> int:
    return next((d for d in range(shallowest, deepest) if error_at(d) <= allowed), max(deepest, shallowest))
