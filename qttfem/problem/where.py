"""Judging a condition's `where` on sides, allowing for round-off.

A comparison is *tied* on a side if its two members agree along all of it, as those of y == 0 or y < 0 do on
the x axis. It then counts as an equality there. Any other is taken as it stands, and its value at single
points, the side's ends included, does not matter.
"""

import numpy as np

from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points, length
from qttfem.geometry.topology import Side
from qttfem.problem.cells import Cells, scattered
from qttfem.problem.equation import sharing
from qttfem.problem.formula import Formula
from qttfem.problem.intervals import bound_steps
from qttfem.problem.operations import COMPARISONS, Program
from qttfem.problem.program import node, to_expression, to_program
from qttfem.problem.search import search

FRACTIONS = scattered(8)
"""Where a side is sampled."""
_ROUND_OFF = 2e-15
_SLACK = 1e-10
"""The fraction of the domain's extent by which a side may miss a line, as those from a mesh generator do."""

type Ties = tuple[tuple[int, float], ...]
"""The steps of the comparisons that are tied on a side, each with the value that it has there."""


def holds_at(where: Formula, points: Points) -> np.ndarray:
    """Tell whether `where` holds on most of each of n sides, given by points (n, k, 2) along them."""
    holds = np.zeros(len(points), dtype=bool)
    for settled, rows in _settle(where, points):
        holds[rows] = settled.at(points[rows]).mean(axis=1) > 0.5
    return holds


def judge(where: Formula, layout: Layout, sides: list[Side]) -> np.ndarray:
    """Return (n, 2): whether `where` holds on a stretch of each side, and whether it fails on one."""
    ends = Cells.of_sides(layout, sides).points(np.array([(0.0, 0), (1, 1)]))
    trim = np.minimum(4 * _tolerances(ends)[1] / length(ends[:, 1] - ends[:, 0]), 0.1)
    cells = Cells.of_sides(layout, sides, trim)
    points, verdict = cells.points(FRACTIONS), np.zeros((len(sides), 2), dtype=bool)
    for settled, rows in _settle(where, points):
        values = settled.at(points[rows])
        verdict[rows] = np.column_stack([values.any(axis=1), ~values.all(axis=1)])
        for column, value in ((0, 1.0), (1, 0.0)):
            alike = rows[verdict[rows, column] & ~verdict[rows, 1 - column]]
            verdict[_exceptions(settled, cells, alike, value), 1 - column] = True
    return verdict


def _exceptions(settled: Formula, cells: Cells, rows: np.ndarray, value: float) -> list[int]:
    """The rows of the sides with a stretch, too short for the samples, on which the value is another."""
    finding = search(settled, cells[rows], value, value, closed=False, halvings=20)
    if finding is None or not finding.outside:
        return []
    if len(rows) == 1:
        return rows.tolist()
    return [row for half in np.array_split(rows, 2) for row in _exceptions(settled, cells, half, value)]


def _tolerances(points: Points) -> tuple[float, float]:
    """How far coordinates may be off: by round-off alone, and with slack."""
    tight = _ROUND_OFF * np.abs(points).max()
    return tight, tight + _SLACK * np.ptp(points.reshape(-1, 2), axis=0).max()


def _settle(where: Formula, points: Points) -> list[tuple[Formula, np.ndarray]]:
    """Group the sides by their ties, and give each group `where` with its ties settled, as 1 or 0."""
    if where.program is None:
        return [(Formula(lambda x, y: where(x, y) != 0, where.name), np.arange(len(points)))]
    groups = sharing(dict(enumerate(_ties(where.program, points))))
    return [
        (Formula.from_program(_with_ties(where.program, ties), where.name, where.text), np.array(rows))
        for ties, rows in groups.items()
    ]


def _ties(program: Program, points: Points) -> list[Ties]:
    """Find each side's ties.

    `==` and `<=` are given slack. A `<` is not, and none at all against a tiny number, because x > 1 − 1e-12
    and abs(x) < 1e-16 state a tolerance of their own.
    """
    tight, loose = _tolerances(points)
    flat = points.reshape(-1, 2)
    bounds = {
        tolerance: bound_steps(program, flat - tolerance, flat + tolerance) for tolerance in (tight, loose)
    }
    ties: list[Ties] = [()] * len(points)
    for index, step in enumerate(program):
        if not isinstance(step, tuple) or step[0] not in COMPARISONS:
            continue
        name, *members = step
        numbers = [number for i in members if isinstance(number := program[i], float)]
        if name == "<" and any(0 < abs(number) < loose for number in numbers):
            continue
        a, b = (bounds[tight if name == "<" else loose][i] for i in members)
        tied = ((a.low <= b.high) & (b.low <= a.high)).reshape(points.shape[:2]).all(axis=1)
        for row in np.flatnonzero(tied):
            ties[row] += ((index, float(name in ("==", "<="))),)
    return ties


def _with_ties(program: Program, ties: Ties) -> Program:
    settled = dict(ties)
    steps = tuple(settled.get(index, step) for index, step in enumerate(program))
    return to_program(node("!=", to_expression(steps), 0.0))
