"""Giving each patch its material."""

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Indices
from qttfem.geometry.values import quote
from qttfem.problem.cells import Cells
from qttfem.problem.equation import Coefficient, Material, sharing
from qttfem.problem.formula import Formula
from qttfem.problem.manufactured import source_of
from qttfem.problem.search import largest
from qttfem.problem.statement import Properties, Statement


def assign_materials(statement: Statement, layout: Layout, owner: Indices) -> tuple[Material, ...]:
    """Make one material for each region, and one for the patches in none."""
    materials = {}
    for index, patches in sharing(dict(enumerate(owner.tolist()))).items():
        own = statement.regions[index].properties if index >= 0 else statement.properties
        materials[index] = _material(own, statement, Cells.of_patches(layout, patches))
    return tuple(materials[index] for index in owner.tolist())


def _material(own: Properties, statement: Statement, cells: Cells) -> Material:
    general, exact = statement.properties, statement.exact
    coefficient = _symmetric(own.coefficient or general.coefficient or (Formula(1, "coefficient"),), cells)
    reaction = own.reaction or general.reaction or Formula(0, "reaction")
    source = own.source or general.source
    if source is None and exact is not None:
        source = source_of(exact, coefficient, reaction, cells.samples())
    return Material(coefficient, reaction, source or Formula(1, "source"))


def _symmetric(entries: tuple[Formula, ...], cells: Cells) -> Coefficient:
    if len(entries) == 1:
        return entries[0], Formula(0, entries[0].name), entries[0]
    a11, a12, a21, a22 = entries
    if not (a12.is_lost or a21.is_lost or _agree(a12, a21, cells)):
        raise InputError(
            f"{a11.name} is not symmetric: {quote(a12.text)} and {quote(a21.text)} differ; make them the same"
        )
    return a11, a12, a11 if a11.program and a11.program == a22.program else a22


def _agree(first: Formula, second: Formula, cells: Cells) -> bool:
    points, round_off = cells.samples(), 1e-13 * largest(first, cells)
    return np.allclose(first.at(points), second.at(points), rtol=0, atol=round_off, equal_nan=True)
