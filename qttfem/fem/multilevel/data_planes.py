"""Tighter bounds on the polynomial parts of a formula.

Intervals forget that the two x in x² − 0.6·x are the same, and overestimate by the width of the box. In the
exponent of a narrow peak that would leave a wide region in doubt. A plane with a bound on the distance from
it (affine arithmetic) overestimates by the square of the width.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qttfem.problem.intervals import Interval
from qttfem.problem.program import Program, run
from qttfem.tt.linalg import Array

_POLYNOMIAL = {"+", "-", "*", "/", "^", "negate"}


class Plane(NamedTuple):
    """In each box the value is within `rest` of centre + by_x·ξ + by_y·η, where ξ and η run from −1 to 1."""

    centre: Array | float
    by_x: Array | float
    by_y: Array | float
    rest: Array | float

    @classmethod
    def number(cls, value: float) -> Plane:
        return cls(value, 0.0, 0.0, 0.0)

    @classmethod
    def coordinate(cls, bounds: Interval, axis: int) -> Plane:
        centre, half = (bounds.low + bounds.high) / 2, (bounds.high - bounds.low) / 2
        return cls(centre, 0.0, half, 0.0) if axis else cls(centre, half, 0.0, 0.0)

    @classmethod
    def apply(cls, name: str, a: Plane | None, b: Plane | None) -> Plane | None:
        """The plane of an operation on its first and last operand, or None if that is no polynomial."""
        if a is None or b is None or name not in _POLYNOMIAL:
            return None
        if name in ("+", "-"):
            return a.plus(b if name == "+" else b.times(cls.number(-1.0)))
        if name in ("*", "negate"):
            return a.times(b if name == "*" else cls.number(-1.0))
        if not isinstance(b.centre, float):
            return None
        if name == "/":
            return a.times(cls.number(1 / b.centre)) if b.centre else None
        return a.times(a) if b.centre == 2 else None

    @property
    def reach(self) -> Array | float:
        """How far the value can be from `centre`."""
        return np.abs(self.by_x) + np.abs(self.by_y) + self.rest

    def plus(self, other: Plane) -> Plane:
        centre, by_x, by_y, rest = (mine + theirs for mine, theirs in zip(self, other, strict=True))
        return Plane(centre, by_x, by_y, rest + 4e-16 * (np.abs(self.centre) + np.abs(other.centre)))

    def times(self, other: Plane) -> Plane:
        a, b = self.centre, other.centre
        rest = (
            np.abs(a) * other.rest + np.abs(b) * self.rest + self.reach * other.reach + 4e-16 * np.abs(a * b)
        )
        return Plane(a * b, a * other.by_x + b * self.by_x, a * other.by_y + b * self.by_y, rest)

    def tightened(self, bounds: Interval) -> Interval:
        low, high = self.centre - self.reach, self.centre + self.reach
        return Interval(np.fmax(bounds.low, low), np.fmin(bounds.high, high), bounds.doubtful)


@lru_cache(maxsize=256)
def repeats_a_variable(program: Program) -> bool:
    """Whether a polynomial step has x or y in both operands. Otherwise planes gain nothing on intervals."""
    repeats = []

    def variables(name: str, *operands: set[str] | None) -> set[str] | None:
        first, last = operands[0], operands[-1]
        if first is None or last is None or name not in _POLYNOMIAL:
            return None
        repeats.append(len(operands) > 1 and bool(first & last))
        return first | last

    run(program, lambda leaf: {leaf} if isinstance(leaf, str) else set(), variables)
    return any(repeats)
