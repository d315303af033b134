"""Interval arithmetic for formulas: bounds on f over whole boxes, which show what samples can miss."""

from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.problem.operations import CONDITIONS, OPERATIONS, Program, run, run_steps

_DEFINED_ON = dict.fromkeys(("sqrt", "log", "log10"), (0, np.inf)) | {"asin": (-1, 1), "acos": (-1, 1)}


class Interval(NamedTuple):
    """Bounds on a value in each of n boxes, and whether a function may have been undefined on the way."""

    low: np.ndarray
    high: np.ndarray
    doubtful: np.ndarray


def bound(program: Program, low: Points, high: Points) -> Interval:
    """Bound a formula on the boxes with the corners `low` and `high`, both (n, 2)."""
    with np.errstate(all="ignore"):
        return run(program, partial(_leaf, low, high), apply)


def bound_steps(program: Program, low: Points, high: Points) -> list[Interval]:
    """Bound every step of a formula."""
    with np.errstate(all="ignore"):
        return run_steps(program, partial(_leaf, low, high), apply)


def _leaf(low: Points, high: Points, step: float | str) -> Interval:
    sure = np.zeros(len(low), dtype=bool)
    if isinstance(step, str):
        return Interval(low[:, "xy".index(step)], high[:, "xy".index(step)], sure)
    return Interval(np.full(len(low), step), np.full(len(low), step), sure | np.isnan(step))


def apply(name: str, *operands: Interval) -> Interval:
    """Bound one operation."""
    if name in CONDITIONS:
        surely, possibly = _truth(name, operands[0], operands[-1])
        doubtful = operands[0].doubtful | operands[-1].doubtful
        return Interval((surely & ~doubtful) * 1.0, (possibly | doubtful) * 1.0, doubtful)
    if name == "where":
        return _where(*operands)
    if name == "mod":
        return _mod(*operands)
    if name == "hypot":
        operands = tuple(_by_ends("abs", operand) for operand in operands)
    if name == "*" and operands[0] is operands[1]:
        two = np.full_like(operands[0].low, 2)
        return _by_ends("^", operands[0], Interval(two, two, operands[0].doubtful))
    return _by_ends(name, *operands)


def _nonzero(a: Interval) -> tuple[np.ndarray, np.ndarray]:
    return (a.low > 0) | (a.high < 0), (a.low != 0) | (a.high != 0)


def _truth(name: str, a: Interval, b: Interval) -> tuple[np.ndarray, np.ndarray]:
    """Tell where a condition holds on the whole box, and where it may hold on some of it."""
    if name == "<":
        return a.high < b.low, a.low < b.high
    if name == "<=":
        return a.high <= b.low, a.low <= b.high
    if name in ("==", "!="):
        same, meet = (a.high <= b.low) & (b.high <= a.low), (a.low <= b.high) & (b.low <= a.high)
        return (same, meet) if name == "==" else (~meet, ~same)
    (surely_a, possibly_a), (surely_b, possibly_b) = _nonzero(a), _nonzero(b)
    if name == "and":
        return surely_a & surely_b, possibly_a & possibly_b
    if name == "or":
        return surely_a | surely_b, possibly_a | possibly_b
    return ~possibly_a, ~surely_a


def _where(condition: Interval, a: Interval, b: Interval) -> Interval:
    surely, first = _nonzero(condition)
    first, second = first | condition.doubtful, ~surely | condition.doubtful
    return Interval(
        np.minimum(np.where(first, a.low, np.inf), np.where(second, b.low, np.inf)),
        np.maximum(np.where(first, a.high, -np.inf), np.where(second, b.high, -np.inf)),
        first & a.doubtful | second & b.doubtful,
    )


def _mod(a: Interval, b: Interval) -> Interval:
    """Within one period the remainder rises with a. Otherwise it lies anywhere between 0 and b."""
    low, high = np.mod(a.low, b.low), np.mod(a.high, b.low)
    rising = (b.low == b.high) & (a.high - a.low < np.abs(b.low) * (1 - 1e-12)) & (low <= high)
    undefined = (b.low <= 0) & (b.high >= 0) | ~np.isfinite(a.high - a.low)
    return Interval(
        np.where(rising, low, np.minimum(b.low, 0)),
        np.where(rising, high, np.maximum(b.high, 0)),
        a.doubtful | b.doubtful | undefined,
    )


def _by_ends(name: str, *operands: Interval) -> Interval:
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
