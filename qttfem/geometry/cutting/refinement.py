"""Refining a triangulation by Üngör's off-centres."""

import heapq
from cmath import phase
from itertools import count
from math import log, pi, sqrt

from qttfem.geometry.cutting.shape import Cell, corners, cross, is_convex, position, rounded
from qttfem.geometry.cutting.sketch import Sketch, opening
from qttfem.geometry.cutting.triangles import Triangulation, excess


class Refinable(Triangulation):
    """A triangulation that takes further points, except opposite the sketch's sharp corners."""

    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        self._sharp = {wedge[1] for wedge in sketch.wedges if opening(wedge) < 1}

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
            beyond = None if (start, end) in self.guides else self.apex.get((end, start))
            if beyond is None or beyond in inside or excess(start, end, point, beyond) <= 1e-6:
                rim.append((start, end))
            else:
                inside.add(beyond)
                cavity.append((end, start, beyond))
                pending += [(start, beyond), (beyond, end)]
        for start, end in rim:
            seen_under = phase((end - point) / (start - point)) if point not in (start, end) else 0
            is_side = (end, start) not in self.apex or (start, end) in self.guides
            if is_side and not 1e-6 < seen_under < 2.2:
                if self._halve(start, end):
                    self._new.append((a, b, c))
                return
            if not 1e-6 < seen_under < pi - 1e-6:
                return
        for triangle in cavity:
            self._remove(*triangle)
        self.number[point] = len(self.number)
        for start, end in rim:
            self._add(start, end, point)

    def _halve(self, start: complex, end: complex) -> bool:
        """Halve a side, unless the middle of its arc lies beyond the triangle next to it."""
        middle = self.guides.midpoint(start, end)
        beside = [(a, b, self.apex[a, b]) for a, b in ((start, end), (end, start)) if (a, b) in self.apex]
        halves = [half for a, b, c in beside for half in ((a, middle, c), (middle, b, c))]
        if middle in self.number or ((start, end) in self.guides and not all(map(is_convex, halves))):
            return False
        self.number[middle] = len(self.number)
        for triangle in beside:
            self._remove(*triangle)
        for triangle in halves:
            self._add(*triangle)
        self._flip([edge for a, b, c in beside for edge in ((b, c), (c, a))])
        return True
