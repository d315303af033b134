"""How tall a feature of a formula could be that a few samples in a box would miss.

A plain interval bound cannot tell a narrow peak from its own overestimate. But a feature is only ever made by
an operation that is *sharp* on the box: an undecided condition, an exponential of a widely ranging argument,
a quotient near its pole. So each step carries, beside its bounds, the height of its sharp part. That is its
whole range if the step is sharp, and otherwise what it passes on from its operands.
"""

from typing import NamedTuple

import numpy as np

from qttfem.fem.multilevel.data_planes import Plane, repeats_a_variable
from qttfem.problem import intervals
from qttfem.problem.intervals import Interval
from qttfem.problem.operations import CONDITIONS
from qttfem.problem.program import Program, run
from qttfem.tt.expansion.field import Indices
from qttfem.tt.linalg import Array

_EXPONENT = 8
"""An exponential is sharp if its argument ranges over more than this."""
_NEAR = 1 / 16
"""An operation is sharp if its argument comes nearer to a singularity than this share of its range."""
_NEVER_SHARP = {"+", "-", "*", "negate", "sin", "cos"}
_NO_STEEPER = {"+", "-", "negate", "sin", "cos", "abs", "min", "max", "hypot", "atan", "tanh", "mod", "where"}


class _Step(NamedTuple):
    """For each box: a step's bounds, the height of its sharp part, and a hash of the steps that made that."""

    bounds: Interval
    plane: Plane | None
    height: Array
    causes: Indices


def can_hide(program: Program) -> bool:
    """Whether a program has any step that could be sharp."""

    def harmless(name: str, *operands: int) -> bool:
        last = program[operands[-1]]
        number = isinstance(last, float)
        return name in _NEVER_SHARP or (number and (name == "/" or (name == "^" and last in range(9))))

    return not all(harmless(*step) for step in program if isinstance(step, tuple))


def hidden(program: Program, low: Array, high: Array) -> tuple[Array, Indices]:
    """The height of what may hide in the boxes from `low` to `high` (box, 2), and a hash of the cause."""
    nothing, sure = np.zeros(len(low)), np.zeros(len(low), dtype=bool)
    no_cause = np.zeros(len(low), dtype=np.int64)
    repeats = repeats_a_variable(program)
    labels = iter(np.random.default_rng(0).integers(1, 2**31, len(program)))

    def leaf(step: float | str) -> _Step:
        if isinstance(step, str):
            axis = "xy".index(step)
            bounds = Interval(low[:, axis], high[:, axis], sure)
            return _Step(bounds, Plane.coordinate(bounds, axis) if repeats else None, nothing, no_cause)
        value = nothing + step
        return _Step(Interval(value, value, sure), Plane.number(step), nothing, no_cause)

    def apply(name: str, *operands: _Step) -> _Step:
        bounds = intervals.apply(name, *(operand.bounds for operand in operands))
        plane = Plane.apply(name, operands[0].plane, operands[-1].plane)
        if plane is not None and name != "^":
            bounds = plane.tightened(bounds)
        label, height, causes = next(labels), nothing, no_cause
        if any(operand.height is not nothing for operand in operands):
            height = np.fmin(_passed_on(name, bounds, *operands), _width(bounds))
            causes = sum((operand.causes for operand in operands), no_cause)
        if name not in _NEVER_SHARP:
            own = _own_height(name, bounds, *(operand.bounds for operand in operands))
            height, causes = np.maximum(height, own), causes + label * (own > 0)
        if height is nothing or not height.any():
            return _Step(bounds, plane, nothing, no_cause)
        return _Step(bounds, plane, height, causes % 2**31 * (height > 0))

    with np.errstate(all="ignore"):
        result = run(program, leaf, apply)
    return result.height, result.causes


def _width(bounds: Interval) -> Array:
    return np.fmin(bounds.high - bounds.low, np.inf)


def _least(bounds: Interval) -> Array:
    """The least absolute value."""
    return np.maximum(np.maximum(bounds.low, -bounds.high), 0)


def _most(bounds: Interval) -> Array:
    return np.maximum(-bounds.low, bounds.high)


def _own_height(name: str, result: Interval, *operands: Interval) -> Array:
    """The height of the feature that an operation makes itself."""
    first, last = operands[0], operands[-1]
    if name == "abs":
        return np.maximum(2 * np.minimum(-first.low, first.high), 0)
    if name in ("min", "max"):
        return np.fmax(np.fmin(np.minimum(first.high - last.low, last.high - first.low), _width(result)), 0)
    return np.where(_is_sharp(name, result, first, last), _width(result), 0)


def _is_sharp(name: str, result: Interval, first: Interval, last: Interval) -> np.ndarray | bool:
    if name in CONDITIONS or name in ("sign", "floor"):
        return True
    if name == "where":
        return first.low != first.high
    if name in ("exp", "sinh", "cosh", "tanh"):
        return _width(first) > _EXPONENT
    if name == "^":
        polynomial = (last.low == last.high) & (last.low % 1 == 0) & (last.low >= 0)
        steep = np.where(
            polynomial,
            (last.low > _EXPONENT) & (last.low * _width(first) > 2 * _EXPONENT * _most(first)),
            _most(result) > np.exp(_EXPONENT) * _least(result),
        )
        return steep | (~polynomial & (_least(first) < _NEAR * _width(first)))
    if name in ("/", "sqrt", "log", "log10"):
        return _least(last) < _NEAR * _width(last)
    if name == "hypot":
        return result.low < _NEAR * _width(result)
    if name == "atan":
        return 1 + _least(first) < _NEAR * _width(first)
    if name in ("asin", "acos"):
        return 1 - _most(first) < _NEAR * _width(first)
    if name == "atan2":
        return _width(result) > 1.5
    if name == "tan":
        return _NEAR * _width(result) > 1 + _least(result)
    if name == "mod":
        return _width(result) >= _least(last)
    return True


def _passed_on(name: str, result: Interval, *operands: _Step) -> Array:
    """The operands' heights, each times about the largest slope of the operation in that operand."""
    first, last = operands[0], operands[-1]
    slopes: list[Array | float]
    if name in _NO_STEEPER:
        slopes = [1.0] * len(operands)
        if name == "where":
            condition = first.bounds
            slopes = [
                0.0,
                np.where(_most(condition) > 0, 1.0, 0.0),
                np.where(_least(condition) == 0, 1.0, 0.0),
            ]
    elif name == "*":
        slopes = [_most(last.bounds), _most(first.bounds)]
    elif name == "/":
        slopes = [1 / _least(last.bounds), _most(result) / _least(last.bounds)]
    else:
        slopes = [_EXPONENT * _width(result) / _width(operand.bounds) for operand in operands]
    parts = [
        np.where((step.height > 0) & (slope != 0), step.height * slope, 0)
        for step, slope in zip(operands, slopes, strict=True)
    ]
    return np.sum(parts, axis=0)
