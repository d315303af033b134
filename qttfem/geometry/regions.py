"""Reading and checking regions: polygons inside the domain that share at most sides and corners."""

from collections.abc import Mapping

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.arcs import Complexes
from qttfem.geometry.curves import Curve, encloses
from qttfem.geometry.network import Stroke
from qttfem.geometry.outline import clean_outline
from qttfem.geometry.plane import Indices
from qttfem.geometry.values import show


def read_region(value: object, name: str, kept: list[complex]) -> Stroke:
    """Return the sides of a ring, or of `{vertices, holes}`, with the region on their left."""
    vertices, holes = value, ()
    if isinstance(value, Mapping) and "vertices" in value:
        vertices, holes = value["vertices"], value.get("holes", ())
    return [curve for ring in clean_outline(vertices, holes, kept, name).rings for curve in ring.curves()]


def within(sides: Stroke, points: Complexes) -> Indices:
    """Return the indices of the points that the sides enclose."""
    centre = sum(side.start for side in sides) / len(sides)
    radius = max(abs(side.start - centre) + side.length for side in sides)
    near = np.flatnonzero(np.abs(points - centre) <= radius)
    return near[encloses(sides, points[near])]


def check_regions(regions: list[Stroke], boundary: list[Curve]) -> None:
    """Refuse regions that reach outside the domain or overlap. A region may surround a hole."""
    sides = [(index, side) for index, own in enumerate(regions) for side in own]
    middles = np.array([side.at(0.5) for _, side in sides])
    rim = set(boundary)
    owner: dict[Curve, int] = {}
    for (index, side), inside in zip(sides, encloses(boundary, middles), strict=True):
        if side.reverse() in rim or not (inside or side in rim):
            raise InputError(
                f"region {index + 1} reaches outside the domain between {show(side.start)} and "
                f"{show(side.end)}; a region may touch the boundary, but not cross it"
            )
        if owner.setdefault(side, index) != index:
            raise _overlap(owner[side], index, side)
    for index, own in enumerate(regions):
        for other, side in (sides[k] for k in within(own, middles)):
            if index not in (other, owner.get(side.reverse())):
                raise _overlap(index, other, side)


def _overlap(first: int, second: int, side: Curve) -> InputError:
    return InputError(
        f"regions {min(first, second) + 1} and {max(first, second) + 1} overlap near {show(side.at(0.5))}; "
        "regions may share only sides and corners. To put one inside another, list it in the other's `holes`"
    )
