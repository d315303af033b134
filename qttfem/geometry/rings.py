"""Rings and polylines as users write them: points, `{through: …}` between two, or `{centre, radius}`."""

from cmath import phase
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import ceil, pi, tan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.arcs import as_complex, as_pairs, curved_area
from qttfem.geometry.curves import Curve
from qttfem.geometry.plane import Points
from qttfem.geometry.values import as_list, as_number, as_points, quote, show

_FLAT = 1e-9
"""An arc that turns through less than this many radians is straight."""


class Ring(NamedTuple):
    """A closed curve. Its arcs are at most quarter circles, and each given arc is at least two of them."""

    points: Points
    """(n, 2)."""
    bulges: Points
    """(n,): of the side from each point to the next."""

    @classmethod
    def of(cls, curves: Sequence[Curve]) -> "Ring":
        """Join curves that follow one another."""
        starts = np.array([curve.start for curve in curves], dtype=complex)
        return cls(as_pairs(starts), np.array([curve.bulge for curve in curves], dtype=float))

    @property
    def area(self) -> float:
        """The area, which is positive if the ring runs counter-clockwise."""
        return float(curved_area(self.points, self.bulges))

    def curves(self) -> list[Curve]:
        """The sides."""
        starts = as_complex(self.points).tolist()
        return list(map(Curve, starts, starts[1:] + starts[:1], self.bulges.tolist()))

    def oriented(self, counter_clockwise: bool) -> "Ring":
        """The ring, reversed if it runs the other way."""
        if (self.area > 0) == counter_clockwise:
            return self
        return Ring(self.points[::-1], 0 - np.roll(self.bulges[::-1], -1))

    def from_leftmost(self, tolerance: float) -> "Ring":
        """The ring, started at the lowest of its leftmost points."""
        x, y = self.points.T
        first = np.argmin(np.where(x <= x.min() + tolerance, y, np.inf))
        return Ring(np.roll(self.points, -first, axis=0), np.roll(self.bulges, -first))

    def only(self, kept: NDArray[np.bool_]) -> "Ring":
        """The ring through some of the points, each with the bulge of the side that arrives at it."""
        return Ring(self.points[kept], np.roll(np.roll(self.bulges, 1)[kept], -1))


def read_ring(value: object, place: str) -> Ring:
    """Return a ring of at least three points."""
    ring = Ring.of(_read(value, place, closed=True))
    if len(ring.points) < 3:
        raise InputError(f"{place}: a polygon needs at least 3 points, found {len(ring.points)}")
    return ring


def read_polyline(value: object, place: str) -> list[Curve]:
    """Return the sides of an open line, without those of no length."""
    curves = [curve for curve in _read(value, place, closed=False) if curve.start != curve.end]
    if not curves:
        raise InputError(f"{place}: expected at least 2 different points, as in [[0, 0], [1, 0]]")
    return curves


def _read(value: object, place: str, closed: bool) -> list[Curve]:
    expected = "a list of points such as [[0, 0], [1, 0], [0, 1]], or {centre: [x, y], radius: r}"
    entries: list[Any] = [value] if _is_circle(value) else as_list(value, place, expected)
    if any(map(_is_circle, entries)):
        if len(entries) > 1:
            raise InputError(f"{place}: a circle is a whole ring; write an arc as {{through: [x, y]}}")
        return _circle(entries[0], place)
    bends = ["through" in _named(entry) for entry in entries]
    for entry, bend in zip(entries, bends, strict=True):
        if bend and len(entry) > 1:
            raise InputError(f"{place}: expected {{through: [x, y]}} on its own, found {quote(entry)}")
    listed = [_named(entry)["through"] if bend else entry for entry, bend in zip(entries, bends, strict=True)]
    points = as_complex(as_points(listed, place)).tolist()
    for k in np.flatnonzero(bends):
        if bends[k - 1] or not (closed or 0 < k < len(points) - 1):
            raise InputError(f"{place}, point {k + 1}: `through` must stand between two points")
    ends = [k for k, bend in enumerate(bends) if not bend]
    curves = []
    for first, last in pairwise(ends + ends[:1] if closed else ends):
        middle = (first + 1) % len(points)
        if bends[middle]:
            curves += _arc(points[first], points[middle], points[last], f"{place}, point {middle + 1}")
        else:
            curves.append(Curve(points[first], points[last]))
    return curves


def _named(entry: object) -> dict[str, Any]:
    """Return a mapping's items under keys in lower case, and nothing for any other entry."""
    items = entry.items() if isinstance(entry, Mapping) else ()
    return {str(key).strip().lower().replace("center", "centre"): item for key, item in items}


def _is_circle(entry: object) -> bool:
    return not {"centre", "radius"}.isdisjoint(_named(entry))


def _circle(entry: Mapping[Any, Any], place: str) -> list[Curve]:
    named = _named(entry)
    if sorted(named) != ["centre", "radius"] or len(entry) != 2:
        raise InputError(f"{place}: expected {{centre: [x, y], radius: r}}, found {quote(entry)}")
    centre = complex(*as_points([named["centre"]], f"{place}, centre")[0])
    radius = as_number(named["radius"], f"{place}, radius")
    if radius <= 0:
        raise InputError(f"{place}: the radius is {radius:g}; give a positive one")
    points = [centre + radius * direction for direction in (1, 1j, -1, -1j, 1)]
    return [Curve(start, end, tan(pi / 8)) for start, end in pairwise(points)]


def _arc(start: complex, through: complex, end: complex, place: str) -> list[Curve]:
    if len({start, through, end}) < 3:
        raise InputError(
            f"{place}: an arc needs three different points; write a whole circle as two arcs, or as "
            "{centre: [x, y], radius: r}"
        )
    half = phase((end - through) / (through - start))
    if abs(half) < _FLAT:
        return [Curve(start, end)]
    whole = Curve(start, end, tan(half / 2))
    if pi - abs(half) < 1e-6 or whole.length > 10 * limits.COORDINATE:
        raise InputError(
            f"{place}: {show(through)} lies in line with the ends of its arc, and not between them; "
            "give a point on the arc"
        )
    count = max(2, ceil(abs(half) * 4 / pi - 1e-9))
    points = [start, *(whole.at(k / count) for k in range(1, count)), end]
    return [Curve(a, b, tan(half / count / 2)) for a, b in pairwise(points)]
