"""Numbers for a problem's materials and conditions, with which a mesh's cells and sides are marked."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qttfem.geometry.topology import Side
    from qttfem.problem.domain import Domain

NONE = -1
"""In place of the number of a material or a condition."""


@dataclass(frozen=True)
class Labels:
    """The distinct materials and conditions, and the place in those lists of each patch and boundary side."""

    materials: list[Any]
    conditions: list[Any]
    of_patch: list[int]
    of_side: dict[Side, int]

    @classmethod
    def of(cls, problem: Domain) -> Labels:
        sides = sorted(problem.conditions)
        materials, of_patch = _distinct(problem.materials, formulas_of)
        conditions, of_side = _distinct([problem.conditions[side] for side in sides], _of_condition)
        return cls(materials, conditions, of_patch, dict(zip(sides, of_side, strict=True)))

    @property
    def formulas(self) -> list[Any]:
        """Every formula that a solver has to evaluate."""
        groups = [*map(formulas_of, self.materials), *map(_of_condition, self.conditions)]
        return [formula for group in groups for formula in group if formula is not None]


def formulas_of(material: Any) -> tuple[Any, ...]:
    return (*material.coefficient, material.reaction, material.source)


def _of_condition(condition: Any) -> tuple[Any, ...]:
    return condition.value, condition.flux, condition.transfer


def _distinct(items: Iterable[Any], formulas: Any) -> tuple[list[Any], list[int]]:
    """The items that differ in their `formulas`, and the place of each item among them."""
    places: dict[tuple[Any, ...], int] = {}
    distinct: list[Any] = []
    place_of = []
    for item in items:
        key = tuple(formula and (formula.program or id(formula)) for formula in formulas(item))
        if key not in places:
            places[key] = len(distinct)
            distinct.append(item)
        place_of.append(places[key])
    return distinct, place_of
