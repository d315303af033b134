"""Finding a line across which an exact solution, or its normal flux, jumps.

Such a u needs a source on that line, which its derivatives do not show. The lines to try are the sides
between materials, and the curves on which a condition in the formulas switches.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points, dot, length
from qttfem.geometry.values import show
from qttfem.problem.cells import Cells, scattered
from qttfem.problem.checks import Materials
from qttfem.problem.equation import sharing
from qttfem.problem.formula import Formula
from qttfem.problem.manufactured import flow_formulas
from qttfem.problem.operations import Program
from qttfem.problem.program import node, to_expression, to_program

_CROSSINGS = 16
_SWITCHES = 32


def find_break(exact: Formula, layout: Layout, materials: Materials) -> str:
    """Describe a jump of u or of a∇u·n, or return "". As in `jumps`, it is a gap that does not shrink."""
    everywhere = Cells.of_patches(layout, range(len(materials)))
    samples = everywhere.samples().reshape(-1, 2)
    flows = {material: flow_formulas(exact, material.coefficient) for material in dict.fromkeys(materials)}
    programs = [formula.program for formula in (exact, *(part for pair in flows.values() for part in pair))]
    levels = dict.fromkeys(level for steps in programs for level in islice(_levels(steps or ()), _SWITCHES))
    lines = [
        _between_materials(layout, materials),
        *(_crossings(level, samples) for level in islice(levels, _SWITCHES)),
    ]
    points, normals = (np.concatenate(part) for part in zip(*lines, strict=True))
    if not len(points):
        return ""

    def probe(at: Points, towards: Points) -> Points:
        """u and a∇u·n, (n, 2), which are NaN outside the domain and next to its boundary."""
        patch, reference = layout.locate(at)
        found = np.full((len(at), 2), np.nan)
        inside = {row: materials[m] for row, m in enumerate(patch) if _is_inside(layout, m, reference[row])}
        for material, rows in sharing(inside).items():
            flow = np.column_stack([part.at(at[rows]) for part in flows[material]])
            found[rows] = np.column_stack([exact.at(at[rows]), dot(flow, towards[rows])])
        return found

    step = 1e-10 * max(np.ptp(samples, axis=0).max(), np.abs(samples).max() / 100) * normals
    wide, close = (
        np.abs(probe(points + k * step, normals) - probe(points - k * step, normals)) for k in (1000, 1)
    )
    size = np.nanmax(np.abs(probe(samples[:64], np.full((len(samples[:64]), 2), 0.7))), axis=0, initial=0)
    for row, kind in np.argwhere((close > 0.9 * wide) & (close > 1e-6 * size))[:1]:
        what = ("it jumps", "its normal flux a∇u·n jumps")[kind]
        return f"{exact} cannot be a solution, as {what} at {show(points[row].round(6))}"
    return ""


def _is_inside(layout: Layout, m: int, reference: Points) -> bool:
    s, t = reference
    near = [side for side, distance in enumerate((t, 1 - s, 1 - t, s)) if distance < 1e-4]
    return m >= 0 and all((m, side) in layout.topology.neighbour for side in near)


def _between_materials(layout: Layout, materials: Materials) -> tuple[Points, Points]:
    """Points (n, 2) on the sides between materials, and unit normals there."""
    sides = [
        a for a, b in layout.topology.neighbour.items() if a < b and materials[a[0]] is not materials[b[0]]
    ]
    cells, fractions = Cells.of_sides(layout, sides[:500]), scattered(3)
    along_s, along_t = cells.tangents(fractions)
    tangents = np.where((cells.high > cells.low)[:, None, :1], along_s, along_t).reshape(-1, 2)
    return cells.points(fractions).reshape(-1, 2), tangents[:, ::-1] * [1, -1] / length(tangents)[:, None]


def _levels(program: Program) -> Iterator[Program]:
    """The functions at whose zeros the program switches."""
    for step in program:
        if isinstance(step, tuple) and step[0] in ("<", "<=", "sign", "atan2", "floor", "mod"):
            name, (a, b, *_) = step[0], [*(to_expression(program[: i + 1]) for i in step[1:]), 1.0]
            if name in ("floor", "mod"):
                a = node("sin", node("*", np.pi, node("/", a, b)))
            yield to_program(node("-", a, b) if name in ("<", "<=") else a)


def _crossings(program: Program, samples: Points) -> tuple[Points, Points]:
    """Zeros (n, 2) of a function, found by bisection between samples, and its unit gradients there."""
    level = Formula.from_program(program, "level", "")
    values = level.at(samples)
    below, above = samples[values < 0], samples[values > 0]
    count = min(len(below), len(above), _CROSSINGS)
    below, above = (side[np.linspace(0, len(side) - 1, count, dtype=int)] for side in (below, above))
    for _ in range(50):
        middle = (below + above) / 2
        negative = level.at(middle)[:, None] < 0
        below, above = np.where(negative, middle, below), np.where(negative, above, middle)
    gradient = np.column_stack([level.derivative(variable).at(below) for variable in "xy"])
    usable = np.isfinite(length(gradient)) & (length(gradient) > 0)
    return below[usable], gradient[usable] / length(gradient[usable])[:, None]
