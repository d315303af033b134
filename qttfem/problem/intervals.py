"""Interval arithmetic for formulas: bounds on f over whole boxes, which show what samples can miss."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.problem.formula import OPERATIONS, Program, run

_DEFINED_ON = {"sqrt": (0, np.inf), "log": (0, np.inf), "asin": (-1, 1), "acos": (-1, 1)}


class Interval(NamedTuple):
    """Bounds on a value in each of n boxes, and whether a function may have been undefined on the way."""

    low: np.ndarray
    high: np.ndarray
    doubtful: np.ndarray


def bound(program: Program, low: Points, high: Points) -> Interval:
    """Bound a formula on the boxes with the corners `low` and `high`, both (n, 2)."""

    def leaf(step: float | str) -> Interval:
        sure = np.zeros(len(low), dtype=bool)
        if isinstance(step, str):
            return Interval(low[:, "xy".index(step)], high[:, "xy".index(step)], sure)
        return Interval(np.full(len(low), step), np.full(len(low), step), sure)

    with np.errstate(all="ignore"):
        return run(program, leaf, _apply)


def _apply(name: str, *operands: Interval) -> Interval:
    """Bound an operation by its values at the operands' ends, and at the extremes and poles between them."""
    function, first, last = OPERATIONS[name], operands[0], operands[-1]
    doubtful = first.doubtful | last.doubtful
    low, high = first.low, first.high
    if name in _DEFINED_ON:
        least, most = _DEFINED_ON[name]
        doubtful = doubtful | (low < least) | (high > most)
        low, high = np.clip(low, least, most), np.clip(high, least, most)
    elif name == "^":
        fractional = (last.low != last.high) | (last.low % 1 != 0)
        doubtful = doubtful | (fractional & (low < 0))
        low, high = (np.where(fractional, np.maximum(end, 0), end) for end in (low, high))
    places = [low, high]
    if name in ("abs", "cosh", "^"):
        places.append(np.clip(0, low, high))
    if len(operands) == 1:
        values = [function(place) for place in places]
    else:
        values = [function(place, end) for place in places for end in (last.low, last.high)]
    low, high = reduce(np.minimum, values), reduce(np.maximum, values)
    widest = np.inf
    if name in ("sin", "cos"):
        peak = np.pi / 2 if name == "sin" else 0
        low = np.where(_meets(first, peak + np.pi, 2 * np.pi), -1, low)
        high = np.where(_meets(first, peak, 2 * np.pi), 1, high)
        jumps, widest = np.isnan(low + high), 1
    elif name == "tan":
        jumps = _meets(first, np.pi / 2, np.pi)
    elif name == "/":
        jumps = (last.low <= 0) & (last.high >= 0) & ((last.low < 0) | np.signbit(last.low))
    elif name == "^":
        jumps = (first.low < 0) & (first.high >= 0) & (last.low < 0) & (last.low % 2 == 1)
    elif name == "atan2":
        jumps, widest = (first.low <= 0) & (first.high >= 0) & (last.low <= 0), np.pi
    else:
        jumps = np.zeros_like(doubtful)
    unknown = jumps | np.isnan(low) | np.isnan(high)
    return Interval(np.where(unknown, -widest, low), np.where(unknown, widest, high), doubtful)


def _meets(interval: Interval, point: float, period: float) -> np.ndarray:
    """Tell whether the interval holds point + k·period for some integer k."""
    return np.ceil((interval.low - point) / period) <= (interval.high - point) / period
