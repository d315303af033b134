"""Constrained Delaunay triangulation, with the inner lines among its edges."""

from cmath import rect
from collections import deque

import shapely

from qttfem.geometry.cutting.shape import Cell, Edge, cross, edges, is_convex
from qttfem.geometry.cutting.sketch import Sketch


class Triangulation:
    """A polygon's triangles, each stored under its three directed edges as `apex[start, end]`."""

    def __init__(self, sketch: Sketch) -> None:
        rings, self.guides = sketch.rings, sketch.guides
        self.apex: dict[Edge, complex] = {}
        self.number = {point: index for index, point in enumerate(point for ring in rings for point in ring)}
        self._new: list[Cell] = []
        for triangle in _any_triangulation(rings):
            self._add(*triangle)
        self._flip(list(self.apex))
        if sketch.inner:
            for point in (point for edge in sketch.inner for point in edge if point not in self.number):
                self._insert(point)
            for edge in sketch.inner:
                self._recover(*edge)
            self._flip(list(self.apex))
        if not all(side in self.apex for side in sketch.sides):  # Chords that pass beyond a line can do this.
            self.apex.clear()

    def _insert(self, point: complex) -> None:
        """Add a point inside the polygon. The newest triangles are the likeliest to hold it."""
        self.number[point] = len(self.number)
        for (a, b), c in reversed(self.apex.items()):
            if all(
                cross(end - start, point - start) > -1e-13 * abs(end - start)
                for start, end in edges((a, b, c))
            ):
                self._remove(a, b, c)
                for start, end in edges((a, b, c)):
                    self._add(start, end, point)
                self._flip(list(edges((a, b, c))))
                return

    def _recover(self, start: complex, end: complex) -> None:
        """Flip the edges that cross a segment until it is an edge itself, as Sloan does."""
        if (start, end) in self.apex:
            return
        pending = deque((a, b) for a, b in self.apex if _crosses(start, end, a, b))
        for _ in range(10 * len(pending) ** 2):
            if not pending:
                return
            a, b = pending.popleft()
            c, d = self.apex.get((a, b)), self.apex.get((b, a))
            if c is None or d is None or (a, b) in self.guides:
                return
            if not _crosses(a, b, d, c):
                pending.append((a, b))
                continue
            self._swap(a, b, c, d)
            pending.extend(edge for edge in ((c, d), (d, c)) if _crosses(start, end, *edge))

    def triangles(self) -> list[Cell]:
        """List the triangles in an order that depends only on the points' numbers."""
        number = self.number
        found = [(a, b, c) for (a, b), c in self.apex.items() if number[a] < min(number[b], number[c])]
        return sorted(found, key=lambda triangle: [number[point] for point in triangle])

    def _flip(self, pending: list[Edge]) -> None:
        """Flip edges until all are Delaunay. Four points on a circle get the diagonal from the oldest."""
        for _ in range(10 * len(self.number) ** 2):
            if not pending:
                return
            a, b = pending.pop()
            c, d = self.apex.get((a, b)), self.apex.get((b, a))
            if c is None or d is None or (a, b) in self.guides:
                continue
            gain = excess(a, b, c, d)
            if gain > 1e-6 or (gain > -1e-6 and min(a, b, c, d, key=self.number.__getitem__) in (c, d)):
                self._swap(a, b, c, d)
                pending += [(a, d), (d, b), (b, c), (c, a)]

    def _swap(self, a: complex, b: complex, c: complex, d: complex) -> None:
        """Replace the diagonal ab of the triangles abc and bad with cd."""
        self._remove(a, b, c)
        self._remove(b, a, d)
        self._add(a, d, c)
        self._add(d, b, c)

    def _add(self, a: complex, b: complex, c: complex) -> None:
        self.apex.update({(a, b): c, (b, c): a, (c, a): b})
        self._new.append((a, b, c))

    def _remove(self, *triangle: complex) -> None:
        for edge in edges(triangle):
            del self.apex[edge]


def _any_triangulation(rings: list[Cell]) -> list[Cell]:
    """Return counter-clockwise triangles from GEOS.

    It fails on rare polygons whose holes line up, and then succeeds with the polygon turned.
    """
    for angle in range(8):
        turn = rect(1, angle)
        original = {point * turn: point for ring in rings for point in ring}
        outline, *holes = ([((point * turn).real, (point * turn).imag) for point in ring] for ring in rings)
        polygon = shapely.Polygon(outline, holes)
        if not polygon.is_valid:
            continue
        try:
            found = shapely.constrained_delaunay_triangles(polygon)
        except shapely.errors.GEOSException:
            continue
        triangles = shapely.get_coordinates(found).view(complex).reshape(-1, 4)[:, :3].tolist()
        # All run the same way round, and a flat one cannot show which.
        way = 1 if sum(cross(b - a, c - a) for a, b, c in triangles) > 0 else -1
        return [tuple(original[point] for point in triangle[::way]) for triangle in triangles]
    return []


def _crosses(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Tell whether the segment cd passes from the right of the segment ab to its left, through it."""
    return is_convex((a, c, b, d), 1e-12)


def excess(a: complex, b: complex, c: complex, d: complex) -> float:
    """Return how much better the diagonal cd is than ab for the triangles abc and bad, between −1 and 1.

    It is positive if c lies inside the circle through b, a and d. A triangle of three collinear points loses
    its longest side, and no other.
    """
    at_c, at_d = (b - c) * (a - c).conjugate(), (a - d) * (b - d).conjugate()
    flat = [angle for angle in (at_c, at_d) if abs(angle.imag) <= 1e-9 * abs(angle)]
    if flat:
        return 1 if all(angle.real < 0 for angle in flat) else -1
    return -(at_c * at_d).imag / (abs(at_c.imag * at_d) + abs(at_d.imag * at_c))
