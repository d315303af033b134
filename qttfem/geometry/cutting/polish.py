"""Improving a cut: vertices move, and small groups of patches are cut anew, while the cost falls."""

from collections.abc import Iterator
from itertools import combinations

from qttfem import progress
from qttfem.geometry.cutting.fill import MAX_SEARCHED, fill
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import MARGIN, Cell, Edge, edges, outline_of
from qttfem.geometry.cutting.sketch import Sketch
from qttfem.geometry.cutting.sliding import bridge, slide

_WORTHWHILE = 0.03
"""The least gain for which anything is changed."""


def polish(patches: list[Cell], sketch: Sketch, guides: Guides, rounds: int) -> list[Cell]:
    """Return patches that cost no more and tile the same sketch."""
    mesh = _Mesh(patches, sketch, guides)
    for _ in range(rounds):
        progress.note(f"improving a cut of {len(mesh.costs):,} patches")
        changed, mesh.changed = mesh.changed, {}
        for point in changed:
            if mesh.around.get(point):
                mesh.recut_near(mesh.move(point))
    return list(mesh.costs)


class _Mesh:
    """Patches with their costs, the patches around each vertex, and the vertices where they have changed."""

    def __init__(self, patches: list[Cell], sketch: Sketch, guides: Guides) -> None:
        self.fixed, self.guides = sketch.fixed, guides
        self._may_grow = not (sketch.is_sampled or guides.grading.features)
        self.costs: dict[Cell, float] = {}
        self.around: dict[complex, list[Cell]] = {}
        self.changed: dict[complex, None] = {}
        self._tried: set[frozenset[Cell]] = set()
        self.replace([], patches)

    def replace(self, old: list[Cell], new: list[Cell]) -> None:
        """Swap patches for others that cover the same ground."""
        for patch in old:
            del self.costs[patch]
            for point in patch:
                self.around[point].remove(patch)
        for patch in new:
            self.costs[patch] = self.guides.cost(patch)
            for point in patch:
                self.around.setdefault(point, []).append(patch)
                self.changed[point] = None

    def move(self, point: complex) -> complex:
        """Move a vertex to a cheaper place, along the line that it may be on, and return where it is now."""
        if point in self.fixed:
            return point
        rims, track = self._rims(point), self._track(point)
        neighbours = [rim[0] for rim in rims] + [rims[-1][2]]
        parallelograms = [first + last - opposite for first, opposite, last in rims]
        targets = [
            *parallelograms,
            sum(parallelograms) / len(rims),
            sum(rim[0] + rim[2] for rim in rims) / (2 * len(rims)),
        ]
        best, price = point, sum(self.costs[patch] for patch in self.around[point]) - _WORTHWHILE
        for step in (0, 0.3, 0.1):
            for target in [best + step * (other - best) for other in neighbours] if step else targets:
                place = slide(self.guides, point, track, target) if track else target
                if track and (point, track[1]) in self.guides and place in self.around:
                    continue
                total = sum(self.guides.cost((place, *rim)) for rim in rims)
                if total < price - MARGIN:
                    best, price = place, total
        if best != point:
            old = list(self.around[point])
            self.replace(
                old, [tuple(best if corner == point else corner for corner in patch) for patch in old]
            )
        return best

    def recut_near(self, point: complex) -> None:
        """Cut anew the first group of patches at the vertex for which that pays."""
        for group in self._groups(point):
            key = frozenset(group)
            if len(group) < 2 or key in self._tried:
                continue
            self._tried.add(key)
            if self._spans_a_guide(group):
                continue
            best: list[Cell] = []
            budget = sum(self.costs[patch] for patch in group) - _WORTHWHILE
            for polygon in self._outlines(group):
                budget, patches = fill(polygon, self.guides, budget)
                best = patches or best
            if best and (self._may_grow or len(best) <= len(group)):
                self.replace(group, best)
                return

    def _groups(self, point: complex) -> Iterator[list[Cell]]:
        """Yield the patches at a vertex: all, in pairs, and together with those at a vertex nearby."""
        own = self.around[point]
        yield list(own)
        for first, _, _ in self._rims(point):
            yield [patch for patch in own if first in patch]
        for other in dict.fromkeys(corner for patch in own for corner in patch):
            yield list(dict.fromkeys(own + self.around[other]))

    def _outlines(self, group: list[Cell]) -> Iterator[Cell]:
        """Yield the group's outline, also without pairs of boundary points that nothing else needs."""
        outline = outline_of(group)
        if outline is None or len(outline) > MAX_SEARCHED:
            return
        spare = [
            point
            for point in outline
            if point not in self.fixed and all(patch in group for patch in self.around[point])
        ]
        for dropped in (*combinations(spare, 4), *combinations(spare, 2), ()):
            if len(outline) - len(dropped) <= 10 and bridge(self.guides, outline, dropped, self._are_joined):
                yield tuple(point for point in outline if point not in dropped)

    def _rims(self, point: complex) -> list[Cell]:
        """Return the other three corners of each patch at a vertex, counter-clockwise."""
        return [(patch + patch)[patch.index(point) + 1 :][:3] for patch in self.around[point]]

    def _spans_a_guide(self, group: list[Cell]) -> bool:
        guided = {edge for patch in group for edge in edges(patch) if edge in self.guides}
        return any((end, start) in guided for start, end in guided)

    def _are_joined(self, start: complex, end: complex) -> bool:
        return any(end in rim[::2] for rim in self._rims(start))

    def _track(self, point: complex) -> Edge | None:
        """Return the vertices before and after one on the boundary or an inner line, and else None."""
        rims = self._rims(point)
        ahead, behind = {rim[0] for rim in rims}, {rim[2] for rim in rims}
        if ahead != behind:
            return (behind - ahead).pop(), (ahead - behind).pop()
        guided = [rim[0] for rim in rims if (point, rim[0]) in self.guides]
        return (guided[0], guided[-1]) if guided else None
