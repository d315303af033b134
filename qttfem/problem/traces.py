"""The values and the fluxes of an exact solution on sides of the boundary."""

from collections.abc import Sequence

import numpy as np

from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points, length
from qttfem.geometry.topology import Side
from qttfem.problem.cells import Cells
from qttfem.problem.equation import Material
from qttfem.problem.formula import Formula
from qttfem.problem.manufactured import Vector, flux_of
from qttfem.problem.program import node, to_expression, to_program
from qttfem.problem.search import largest, typical, vanishes


def values_on(sides: list[Side], exact: Formula, layout: Layout) -> dict[Side, Formula]:
    """u on each side. If that is zero to round-off on all of them, it is the number 0."""
    if exact.is_lost:
        return dict.fromkeys(sides, exact)
    size = largest(exact, Cells.of_patches(layout, range(len(layout.patches))))
    values = {side: _from_inside(exact, side, layout, size) for side in sides}
    if set(values.values()) == {exact} and vanishes(exact, Cells.of_sides(layout, sides), 1e-14 * size):
        return dict.fromkeys(sides, Formula(0, "value"))
    return values


def fluxes_on(
    sides: list[Side], exact: Formula, transfer: Formula, layout: Layout, materials: Sequence[Material]
) -> dict[Side, Formula]:
    """a∇u·n + transfer·u on each side."""
    fluxes = {}
    for m, s in sides:
        flux = flux_of(exact, materials[m].coefficient, transfer, normal(layout, (m, s)))
        fluxes[m, s] = _from_inside(flux, (m, s), layout, typical(flux, Cells.of_patches(layout, [m])))
    return fluxes


def normal(layout: Layout, side: Side) -> Vector:
    """The outward unit normal along a side: two numbers, or on an arc ±((x, y) − centre) / radius."""
    m, s = side
    start, end, bulge = layout.patches[m, s], layout.patches[m, (s + 1) % 4], float(layout.bulges[m, s])
    across = _across(layout, side)
    if not bulge:
        return float(across[0]), float(across[1])
    curvature = 4 * bulge / (1 + bulge**2) / float(length(end - start))
    apex = (start + end) / 2 + across * bulge * length(end - start) / 2
    x, y = (
        node("+", float(across[axis]), node("*", curvature, node("-", name, float(apex[axis]))))
        for axis, name in enumerate("xy")
    )
    return x, y


def _across(layout: Layout, side: Side) -> Points:
    """The outward unit normal of a side's chord."""
    m, s = side
    chord = layout.patches[m, (s + 1) % 4] - layout.patches[m, s]
    return np.array([chord[1], -chord[0]]) / length(chord) + 0.0


def _from_inside(formula: Formula, side: Side, layout: Layout, size: float) -> Formula:
    """The formula's limit from within the patch, which is mostly the formula itself.

    The two faces of a slit have the same points, and an angle θ is 0 on one and 2π on the other. So where a
    formula breaks at the side, it is read a few units of round-off inside.
    """
    points = Cells.of_sides(layout, [side]).samples(16)[0]
    across = _across(layout, side)
    shift = -across * max(8e-16 * float(np.abs(points * across).sum(axis=1).max()), 1e-100)
    on, inside, outside = (formula.at(points + step * shift) for step in (0, 1, -1))
    with np.errstate(invalid="ignore"):
        breaks = np.abs([on - inside, outside - inside]) > 1e-4 * (size + np.abs(inside))
    if np.isinf(on).all() or not breaks.any():
        return formula
    right, up = shift.tolist()
    if formula.program is None:
        return Formula(lambda x, y: formula(x + right, y + up), formula.name)
    shifted = to_expression(formula.program, node("+", "x", right), node("+", "y", up))
    return Formula.from_program(to_program(shifted), formula.name, f"{formula.text}, from inside")
