"""Cutting long patches into pieces, so that the ends of a thin strip get grids of square cells.

A grid of long cells makes the hierarchical basis ill-conditioned, but only what varies along the strip feels
that, and such disturbances die out within a few widths of the ends. Lengths are measured in the metric of
a⁻¹, in which the coefficient is the identity.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points
from qttfem.geometry.topology import Side, Topology
from qttfem.problem.domain import Domain

CUTS = (2.5, 10.0)
"""Distances from either end, in widths. A cut is made if it lies in the outer third of the patch."""


@dataclass(frozen=True, eq=False)
class Window(PatchMap):
    """The map of a patch, on the part of the unit square from `low` to `low + size`."""

    low: Points = field(default_factory=lambda: np.zeros(2))
    size: Points = field(default_factory=lambda: np.ones(2))

    def position(self, s: Points, t: Points) -> Points:
        return super().position(*self._in_patch(s, t))

    def tangents(self, s: Points, t: Points) -> tuple[Points, Points]:
        by_s, by_t = super().tangents(*self._in_patch(s, t))
        return self.size[0] * by_s, self.size[1] * by_t

    def _in_patch(self, s: Points, t: Points) -> tuple[Points, Points]:
        return self.low[0] + self.size[0] * s, self.low[1] + self.size[1] * t


@dataclass(frozen=True)
class Pieces:
    """The patches that the solver works on. Most are whole patches of the domain."""

    topology: Topology
    parent: Indices
    boxes: Points
    """(pieces, 2, 2): the lowest and the highest corner in the parent's unit square."""
    maps: list[PatchMap]

    def boundary(self) -> dict[Side, Side]:
        """For each side on the boundary, the domain's side that it is part of."""
        sides = np.ndindex(len(self.parent), 4)
        return {(m, s): (int(self.parent[m]), s) for m, s in sides if (m, s) not in self.topology.neighbour}


def cut_long_patches(domain: Domain, least_aspect: float) -> Pieces:
    """Cut through every strip of patches that are all at least `least_aspect` times as long as wide."""
    aspects = _strip_aspects(domain)
    lines = [[_lines(aspect if aspect >= least_aspect else 1) for aspect in pair] for pair in aspects]
    numbers, count = [], 0
    for along_s, along_t in lines:
        shape = len(along_s) - 1, len(along_t) - 1
        numbers.append(count + np.arange(shape[0] * shape[1]).reshape(shape))
        count += numbers[-1].size
    parent = np.repeat(np.arange(len(lines)), [grid.size for grid in numbers])
    boxes = np.array(
        [
            [(s[i], t[j]), (s[i + 1], t[j + 1])]
            for (s, t), grid in zip(lines, numbers, strict=True)
            for i, j in np.ndindex(grid.shape)
        ]
    )
    if count == len(lines):
        return Pieces(domain.topology, parent, boxes, list(domain.maps))
    maps: list[PatchMap] = [
        Window(domain.patches[m], domain.bulges[m], low, high - low)
        for m, (low, high) in zip(parent, boxes, strict=True)
    ]
    return Pieces(_topology(domain.topology, numbers), parent, boxes, maps)


def _lines(aspect: float) -> Points:
    near_start = [0, *(cut / aspect for cut in CUTS if cut <= aspect / 3)]
    return np.array([*near_start, *(1 - line for line in near_start[::-1])])


def _strip_aspects(domain: Domain) -> Points:
    """(patches, 2): the least ratio of length to width in the strip that a cut across s, or t, follows."""
    aspects = np.empty((len(domain.patches), 2))
    middle = np.array([0.5])
    for m, (patch, material) in enumerate(zip(domain.maps, domain.materials, strict=True)):
        a11, a12, a22 = (entry(*patch.position(middle, middle).T)[0] for entry in material.coefficient)
        metric = np.array([[a22, -a12], [-a12, a11]]) / (a11 + a22)
        along_s, along_t = (tangent[0] @ metric @ tangent[0] for tangent in patch.tangents(middle, middle))
        aspects[m] = np.sqrt(np.nan_to_num([along_s / along_t, along_t / along_s], nan=1))
    links = [(2 * m + s % 2, 2 * p + t % 2) for (m, s), (p, t) in domain.topology.neighbour.items()]
    strip = _components(links, aspects.size)
    least = np.full(strip.max() + 1, np.inf)
    np.minimum.at(least, strip, aspects.ravel())
    return least[strip].reshape(-1, 2)


def _topology(whole: Topology, numbers: list[Indices]) -> Topology:
    """How the pieces are joined, given each patch's grid of their numbers."""

    def along(m: int, side: int) -> list[Side]:
        grid = numbers[m]
        return [(int(piece), side) for piece in (grid[:, 0], grid[-1], grid[::-1, -1], grid[0, ::-1])[side]]

    neighbour: dict[Side, Side] = {}
    for first, second in whole.neighbour.items():
        neighbour.update(zip(along(*first), along(*second)[::-1], strict=True))
    for grid in numbers:
        for before, after, side in ((grid[:-1], grid[1:], 1), (grid[:, :-1], grid[:, 1:], 2)):
            for m, p in zip(before.ravel().tolist(), after.ravel().tolist(), strict=True):
                neighbour[m, side], neighbour[p, (side + 2) % 4] = (p, (side + 2) % 4), (m, side)
    count = sum(grid.size for grid in numbers)
    same_corner = [(4 * m + s, 4 * p + (t + 1) % 4) for (m, s), (p, t) in neighbour.items()]
    vertex = _components(same_corner, 4 * count).reshape(count, 4)
    boundary = frozenset(int(vertex[side]) for side in np.ndindex(count, 4) if side not in neighbour)
    return Topology(vertex, neighbour, boundary)


def _components(links: list[tuple[int, int]], count: int) -> Indices:
    first, second = np.array(links, dtype=np.intp).reshape(-1, 2).T
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)
