"""Constrained Delaunay triangulation, and its refinement by Üngör's off-centres."""

import heapq
from cmath import phase, rect
from itertools import count
from math import log, pi, sqrt

import shapely

from qttfem.geometry.cutting.shape import Cell, Edge, corners, cross, edges, position, rounded


class Triangulation:
    """A polygon's triangles, each stored under its three directed edges as `apex[start, end]`."""

    def __init__(self, rings: list[Cell]) -> None:
        self.apex: dict[Edge, complex] = {}
        self.number = {point: index for index, point in enumerate(point for ring in rings for point in ring)}
        self._sharp = {b for ring in rings for a, b, c in corners(ring) if 0 < phase((a - b) / (c - b)) < 1}
        self._new: list[Cell] = []
        for triangle in _any_triangulation(rings):
            self._add(*triangle)
        self._flip(list(self.apex))

    def triangles(self) -> list[Cell]:
        """List the triangles in an order that depends only on the points' numbers."""
        number = self.number
        found = [(a, b, c) for (a, b), c in self.apex.items() if number[a] < min(number[b], number[c])]
        return sorted(found, key=lambda triangle: [number[point] for point in triangle])

    def refine(self, ratio: float, budget: int) -> None:
        """Add up to `budget` points, until no circumradius is over `ratio` times the shortest side."""
        queue: list[tuple[int, tuple[int, int], int, Cell]] = []
        order = count()
        self._new = self.triangles()
        limit = len(self.number) + budget
        while len(self.number) < limit:
            for triangle in self._new:
                a, b, c = min(
                    corners(triangle), key=lambda t: (rounded(log(abs(t[1] - t[0]))), self.number[t[0]])
                )
                if abs(c - a) * abs(c - b) > 2 * ratio * cross(b - a, c - a) > 0 and c not in self._sharp:
                    heapq.heappush(queue, (rounded(log(abs(b - a))), position(a + b), next(order), (a, b, c)))
            self._new = []
            if not queue:
                return
            a, b, c = heapq.heappop(queue)[-1]
            if self.apex.get((a, b)) == c:
                self._improve(a, b, c, ratio)

    def _improve(self, a: complex, b: complex, c: complex, ratio: float) -> None:
        """Put a point opposite the short side ab, or halve the boundary side that is in its way."""
        apex_angle = (b - c) / (a - c)
        height = min(apex_angle.real / apex_angle.imag / 2, 0.95 * (ratio + sqrt(ratio**2 - 0.25)))
        point = (a + b) / 2 + 1j * (b - a) * height
        cavity, rim, pending = [(a, b, c)], [], [(a, b), (b, c), (c, a)]
        inside = {a, b, c}
        while pending:
            start, end = pending.pop()
            beyond = self.apex.get((end, start))
            if beyond is None or beyond in inside or _excess(start, end, point, beyond) <= 1e-6:
                rim.append((start, end))
            else:
                inside.add(beyond)
                cavity.append((end, start, beyond))
                pending += [(start, beyond), (beyond, end)]
        for start, end in rim:
            seen_under = phase((end - point) / (start - point)) if point not in (start, end) else 0
            if (end, start) not in self.apex and not 1e-6 < seen_under < 2.2:
                self._halve(start, end)
                self._new.append((a, b, c))
                return
            if not 1e-6 < seen_under < pi - 1e-6:
                return
        for triangle in cavity:
            self._remove(*triangle)
        self.number[point] = len(self.number)
        for start, end in rim:
            self._add(start, end, point)

    def _halve(self, a: complex, b: complex) -> None:
        c, middle = self.apex[a, b], (a + b) / 2
        self.number[middle] = len(self.number)
        self._remove(a, b, c)
        self._add(a, middle, c)
        self._add(middle, b, c)
        self._flip([(b, c), (c, a)])

    def _flip(self, pending: list[Edge]) -> None:
        """Flip edges until all are Delaunay. Four points on a circle get the diagonal from the oldest."""
        for _ in range(10 * len(self.number) ** 2):
            if not pending:
                return
            a, b = pending.pop()
            c, d = self.apex.get((a, b)), self.apex.get((b, a))
            if c is None or d is None:
                continue
            excess = _excess(a, b, c, d)
            if excess > 1e-6 or (excess > -1e-6 and min(a, b, c, d, key=self.number.__getitem__) in (c, d)):
                self._remove(a, b, c)
                self._remove(b, a, d)
                self._add(a, d, c)
                self._add(d, b, c)
                pending += [(a, d), (d, b), (b, c), (c, a)]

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
        try:
            found = shapely.constrained_delaunay_triangles(shapely.Polygon(outline, holes))
        except shapely.errors.GEOSException:
            continue
        triangles = shapely.get_coordinates(found).view(complex).reshape(-1, 4)[:, :3].tolist()
        # All run the same way round, and a flat one cannot show which.
        way = 1 if sum(cross(b - a, c - a) for a, b, c in triangles) > 0 else -1
        return [tuple(original[point] for point in triangle[::way]) for triangle in triangles]
    return []


def _excess(a: complex, b: complex, c: complex, d: complex) -> float:
    """Return how much better the diagonal cd is than ab for the triangles abc and bad, between −1 and 1.

    It is positive if c lies inside the circle through b, a and d. A triangle of three collinear points loses
    its longest side, and no other.
    """
    at_c, at_d = (b - c) * (a - c).conjugate(), (a - d) * (b - d).conjugate()
    flat = [angle for angle in (at_c, at_d) if abs(angle.imag) <= 1e-9 * abs(angle)]
    if flat:
        return 1 if all(angle.real < 0 for angle in flat) else -1
    return -(at_c * at_d).imag / (abs(at_c.imag * at_d) + abs(at_d.imag * at_c))
