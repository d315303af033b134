"""Noticing that samples have missed a narrow feature of a formula."""

from collections.abc import Iterable

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.problem.formula import Formula
from qttfem.problem.intervals import bound_steps
from qttfem.problem.operations import COMPARISONS, OPERATIONS, Program, run_steps

_SHARP = {"exp", "tanh", "atan", "/", "^", "min", "max", "sign", "floor", *COMPARISONS}
"""The operations that can make a narrow feature out of broad ones."""
_ALARMS = 600
"""For each step. A peak raises a few at each scale, and bounds that are merely loose would never stop."""


class Lookout:
    """Compares the bounds of each sharp step of some formulas with what the samples saw of it.

    The steps are watched one by one, as a peak that is lost in the bounds of a sum stands out in its own.
    """

    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._alarms: dict[Program, dict[int, int]] = {
            formula.program: {
                index: _ALARMS
                for index, step in enumerate(formula.program)
                if isinstance(step, tuple) and step[0] in _SHARP
            }
            for formula in formulas
            if formula.program
        }

    def suspects(self, points: Points) -> np.ndarray:
        """Tell which of n cells, sampled at points (n, k, 2), may hold much more than the samples show."""
        found = np.zeros(len(points), dtype=bool)
        x, y = points[..., 0], points[..., 1]
        low, high = (
            np.column_stack([extreme(x, axis=1), extreme(y, axis=1)]) for extreme in (np.min, np.max)
        )
        for program, alarms in self._alarms.items():
            watched = [index for index, left in alarms.items() if left > 0]
            if not watched:
                continue
            needed = program[: watched[-1] + 1]
            bounds = bound_steps(needed, low, high)
            with np.errstate(all="ignore"):
                values = run_steps(
                    needed,
                    lambda leaf: x if leaf == "x" else y if leaf == "y" else leaf,
                    lambda name, *operands: OPERATIONS[name](*operands),
                )
                for index in watched:
                    seen = 8 * np.ptp(values[index], axis=1) + 1e-13 * np.abs(values[index]).max(axis=1)
                    hidden = bounds[index].high - bounds[index].low > seen + 1e-17
                    alarms[index] -= int(hidden.sum())
                    found |= hidden
        return found
