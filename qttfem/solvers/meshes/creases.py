"""Straight lines along which a formula switches, as `where(x < 0.3, 1, 5)` does. Meshes follow them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from qttfem.solvers.meshes.labels import NONE, Labels, formulas_of
from qttfem.solvers.meshes.sketch import Curve, Sketch

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

MOST_LINES = 32
_BETWEEN_TWO = ("<", "<=", "min", "max")
_AT_ZERO = ("abs", "sign")
_NEAR = 1e-9
"""A point this close to a line, relative to the size of the sketch, lies on it."""


def with_creases(sketch: Sketch, problem: Domain, labels: Labels) -> Sketch:
    """The sketch with a curve wherever such a line crosses its material. One with arcs stays as it is."""
    if problem.bulges.any():
        return sketch
    lines = dict.fromkeys(
        (level, number)
        for number, material in enumerate(labels.materials)
        for formula in formulas_of(material)
        for level in _straight_levels(formula.program)
    )
    for level, number in islice(lines, MOST_LINES):
        sketch, on_line = _cut(sketch, *level)
        drawn = {frozenset((curve.start, curve.end)) for curve in sketch.curves}
        for start, end in pairwise(on_line):
            middle = sketch.points[[start, end]].mean()
            patch = problem.locate([middle.real, middle.imag])[0][0]
            if patch >= 0 and labels.of_patch[patch] == number and frozenset((start, end)) not in drawn:
                sketch.curves.append(Curve(start, end, 0.0, (number, number), (NONE, NONE)))
    return sketch


def _straight_levels(program: tuple[Any, ...]) -> Iterator[tuple[float, ...]]:
    """(a, b, c) for each step that switches at a·x + b·y + c = 0."""
    affine: list[np.ndarray] = []
    for step in program:
        if not isinstance(step, tuple):
            affine.append(np.array([step == "x", step == "y", 0 if isinstance(step, str) else step], float))
            continue
        name, operands = step[0], [affine[place] for place in step[1:]]
        affine.append(_combined(name, *operands))
        if name in _BETWEEN_TWO + _AT_ZERO:
            level = operands[0] - (operands[1] if name in _BETWEEN_TWO else 0)
            if np.isfinite(level).all() and level[:2].any():
                yield tuple(level / level[np.abs(level[:2]).argmax()])


def _combined(name: str, first: np.ndarray, *others: np.ndarray) -> np.ndarray:
    """(a, b, c) of an operation on affine functions, or NaN if the result is not affine."""
    second = others[0] if others else first
    if name in ("+", "-", "negate"):
        return {"+": first + second, "-": first - second, "negate": -first}[name]
    if name == "*" and not first[:2].any():
        return first[2] * second
    if name in ("*", "/") and not second[:2].any() and second[2]:
        return first * second[2] if name == "*" else first / second[2]
    return np.full(3, np.nan)


def _cut(sketch: Sketch, a: float, b: float, c: float) -> tuple[Sketch, list[int]]:
    """Split the curves where the line crosses them. Also list the sketch's points along the line."""
    heights = a * sketch.points.real + b * sketch.points.imag + c
    heights[np.abs(heights) <= _NEAR * np.abs(sketch.points - sketch.points[0]).max()] = 0
    points, on_line, curves = list(sketch.points), np.flatnonzero(heights == 0).tolist(), []
    for curve in sketch.curves:
        before, after = heights[curve.start], heights[curve.end]
        if before * after < 0:
            start, end, new = points[curve.start], points[curve.end], len(points)
            points.append(start + (end - start) * before / (before - after))
            on_line.append(new)
            curves += [replace(curve, end=new), replace(curve, start=new)]
        else:
            curves.append(curve)
    exponents = np.concatenate([sketch.exponents, np.ones(len(points) - len(sketch.points))])
    on_line.sort(key=lambda point: a * points[point].imag - b * points[point].real)
    return Sketch(np.array(points), exponents, curves), on_line
