"""The data of −∇·(a∇u) + c·u = f, with u = value or a∇u·n + transfer·u = flux on each side."""

from collections.abc import Mapping
from dataclasses import dataclass

from qttfem.problem.formula import Formula

type Coefficient = tuple[Formula, Formula, Formula]
"""a11, a12 and a22 of the symmetric matrix a."""


@dataclass(frozen=True, eq=False)
class Material:
    """a, c and f on a patch. Where a is a scalar, a11 and a22 are one object and a12 is the number 0."""

    coefficient: Coefficient
    reaction: Formula
    source: Formula


@dataclass(frozen=True, eq=False)
class Condition:
    """What holds on a side. `value` is None on a flux side, and the other two are None on a value side."""

    value: Formula | None
    flux: Formula | None = None
    transfer: Formula | None = None


def sharing[Place, Shared](assigned: Mapping[Place, Shared]) -> dict[Shared, list[Place]]:
    """List the patches that share each material, or the sides that share each condition."""
    places: dict[Shared, list[Place]] = {}
    for place, shared in assigned.items():
        places.setdefault(shared, []).append(place)
    return places
