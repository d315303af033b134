"""Everything that a posed problem must satisfy, and what kind of problem it is."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.layout import Layout
from qttfem.geometry.topology import Side
from qttfem.geometry.values import show
from qttfem.problem.admissible import check_finite, check_not_negative, check_positive_definite
from qttfem.problem.cells import Cells
from qttfem.problem.equation import Condition, Material, sharing
from qttfem.problem.formula import Formula
from qttfem.problem.saving import has_doubled_vertices
from qttfem.problem.search import search, vanishes

type Materials = Sequence[Material]
type Conditions = Mapping[Side, Condition]


def material_cells(layout: Layout, materials: Materials) -> Iterator[tuple[Material, Cells]]:
    """Each material with its patches."""
    for material, patches in sharing(dict(enumerate(materials))).items():
        yield material, Cells.of_patches(layout, patches)


def condition_cells(layout: Layout, conditions: Conditions) -> Iterator[tuple[Condition, Cells]]:
    """Each condition with its sides."""
    for condition, sides in sharing(conditions).items():
        yield condition, Cells.of_sides(layout, sides)


def check_data(layout: Layout, materials: Materials, conditions: Conditions, exact: Formula | None) -> None:
    """Check each formula where it applies. Those derived from `exact` may be singular."""
    for material, cells in material_cells(layout, materials):
        check_positive_definite(material.coefficient, cells)
        check_not_negative(material.reaction, cells)
        if not material.source.is_derived:
            check_finite(material.source, cells)
    if exact is not None:
        check_finite(exact, Cells.of_patches(layout, range(len(materials))), removable=True)
    for condition, cells in condition_cells(layout, conditions):
        if condition.transfer is not None:
            check_not_negative(condition.transfer, cells)
        given = condition.value or condition.flux
        if given is not None and given is not exact and not given.is_derived:
            check_finite(given, cells)
        elif condition.flux and np.isinf(condition.flux.at(points := cells.samples(16))).all():
            raise InputError(
                f"{exact} has an infinite flux along the side through {show(points[0, 0].round(6))}; "
                "give a value on that side"
            )


def is_floating(layout: Layout, materials: Materials, conditions: Conditions) -> bool:
    """Tell whether nothing fixes the level of u: no value is given, and c and the transfer are zero."""
    if any(condition.value for condition in conditions.values()):
        return False
    terms = [(material.reaction, cells) for material, cells in material_cells(layout, materials)]
    terms += [
        (given.transfer, cells) for given, cells in condition_cells(layout, conditions) if given.transfer
    ]
    return all(not term.is_lost and vanishes(term, cells) for term, cells in terms)


def beyond_poisson(layout: Layout, materials: Materials, conditions: Conditions) -> str:
    """Name the first thing that goes beyond −Δu = f on a polygon, with u = 0 on the boundary."""
    distinct, source = set(materials), materials[0].source
    features = {
        "curved sides": layout.bulges.any(),
        "a slit": has_doubled_vertices(layout),
        "a coefficient": any([entry.constant for entry in m.coefficient] != [1, 0, 1] for m in distinct),
        "a reaction": any(material.reaction.constant != 0 for material in distinct),
        "a source for each region": len({(m.source.program, id(m.source.function)) for m in distinct}) > 1,
        "flux conditions": any(condition.flux for condition in conditions.values()),
        "boundary values other than zero": any(
            c.value and c.value.constant != 0 for c in conditions.values()
        ),
    }
    for feature in filter(features.get, features):
        return feature
    everywhere = Cells.of_patches(layout, range(len(materials)))
    return (
        "a singular source"
        if source.is_derived and search(source, everywhere, -limits.SOURCE, limits.SOURCE)
        else ""
    )
