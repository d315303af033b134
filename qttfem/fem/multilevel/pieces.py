"""The patches that the solver works on: the domain's, with the long ones cut into pieces."""

from dataclasses import dataclass, field

import numpy as np

from qttfem.fem.multilevel.strips import components, planned_cuts
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points
from qttfem.geometry.topology import Side, Topology
from qttfem.problem.domain import Domain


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
    calm: dict[int, int]
    """The long pieces along which u does not change, each with that direction: 0 for s, 1 for t."""

    def boundary(self) -> dict[Side, Side]:
        """For each side on the boundary, the domain's side that it is part of."""
        sides = np.ndindex(len(self.parent), 4)
        return {(m, s): (int(self.parent[m]), s) for m, s in sides if (m, s) not in self.topology.neighbour}


def cut_long_patches(domain: Domain, least_aspect: float) -> Pieces:
    cuts = planned_cuts(domain, least_aspect)
    lines = [[each.lines for each in pair] for pair in cuts]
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
        return Pieces(domain.topology, parent, boxes, list(domain.maps), {})
    maps: list[PatchMap] = [
        Window(domain.patches[m], domain.bulges[m], low, high - low)
        for m, (low, high) in zip(parent, boxes, strict=True)
    ]
    calm = {
        int(grid[len(grid) // 2, grid.shape[1] // 2]): axis
        for pair, grid in zip(cuts, numbers, strict=True)
        for axis, each in enumerate(pair)
        if each.calm_middle
    }
    return Pieces(_topology(domain.topology, numbers), parent, boxes, maps, calm)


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
    vertex = components(same_corner, 4 * count).reshape(count, 4)
    boundary = frozenset(int(vertex[side]) for side in np.ndindex(count, 4) if side not in neighbour)
    return Topology(vertex, neighbour, boundary)
