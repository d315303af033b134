"""Checking that `exact` solves the problem that the other keys pose, since errors are measured against it."""

from collections.abc import Iterator

import numpy as np

from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points
from qttfem.geometry.values import show
from qttfem.problem.cells import Cells
from qttfem.problem.checks import Conditions, Materials, material_cells
from qttfem.problem.formula import Formula
from qttfem.problem.interfaces import find_break
from qttfem.problem.manufactured import flow_formulas, source_of
from qttfem.problem.search import largest, typical
from qttfem.problem.traces import fluxes_on, values_on

_TOLERANCE = 1e-8


def disagreement(exact: Formula, layout: Layout, materials: Materials, conditions: Conditions) -> str:
    """Say where samples show that u does not fit the data, or return "". Python functions are trusted."""
    operator = [
        formula for material in set(materials) for formula in (*material.coefficient, material.reaction)
    ]
    operator += [condition.transfer for condition in conditions.values() if condition.transfer]
    if any(formula.program is None for formula in (exact, *operator)):
        return ""
    for given, derived, points, size in _pairs(exact, layout, materials, conditions):
        stated, due = given.at(points), derived.at(points)
        for place in np.argwhere(np.abs(stated - due) > _TOLERANCE * (np.abs(due) + size))[:1]:
            return (
                f"{given} is {stated[*place]:.9g} at {show(points[*place].round(6))}, "
                f"where {exact} needs {due[*place]:.9g}"
            )
    return find_break(exact, layout, materials)


def _pairs(
    exact: Formula, layout: Layout, materials: Materials, conditions: Conditions
) -> Iterator[tuple[Formula, Formula, Points, float]]:
    """Each given formula, the one that u calls for, points to compare them at, and a scale for round-off."""
    for material, cells in material_cells(layout, materials):
        if not material.source.is_derived:
            points, (along_x, _) = cells.samples(), flow_formulas(exact, material.coefficient)
            derived = source_of(exact, material.coefficient, material.reaction, points)
            yield (
                material.source,
                derived,
                points,
                typical(along_x.derivative("x"), cells) + typical(derived, cells),
            )
    everywhere = Cells.of_patches(layout, range(len(materials)))
    for side, condition in conditions.items():
        given, patch = condition.value or condition.flux, Cells.of_patches(layout, side[:1])
        if given is None or given is exact or given.is_derived:
            continue
        points = Cells.of_sides(layout, [side]).samples(32)
        if condition.transfer is None:
            yield given, values_on([side], exact, layout)[side], points, largest(exact, everywhere)
        else:
            size = sum(largest(part, patch) for part in flow_formulas(exact, materials[side[0]].coefficient))
            yield given, fluxes_on([side], exact, condition.transfer, layout, materials)[side], points, size
