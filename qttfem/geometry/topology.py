"""Which patches share which sides and vertices, found from the corners' coordinates."""

from dataclasses import dataclass
from itertools import product
from math import floor

import numpy as np

from qttfem.geometry.arcs import curved_area
from qttfem.geometry.plane import Indices, Points

Side = tuple[int, int]
"""(m, s): side s of patch m, which runs from corner s to corner s + 1."""


@dataclass(frozen=True, eq=False)
class Topology:
    """How q counter-clockwise patches are joined. Neighbours run along their side in opposite ways."""

    vertex: Indices
    """(q, 4): the number of the vertex at each corner, in order of first appearance."""
    neighbour: dict[Side, Side]
    """The other patch's name for each shared side, in both directions."""
    boundary_vertices: frozenset[int]
    """The vertices on the boundary."""


def number_vertices(corners: Points, tolerance: float) -> tuple[Points, Indices]:
    """Return the distinct points (v, 2) among corners (..., 2), and each corner's row (...) in them.

    A corner within `tolerance` of an earlier one in both x and y is the same point.
    """
    flat = corners.reshape(-1, 2)
    first: list[int] = []
    vertex = []
    grid: dict[tuple[int, int], list[tuple[int, float, float]]] = {}
    for index, (x, y) in enumerate(((flat - flat[0]) / tolerance).tolist()):
        column, row = floor(x), floor(y)
        same = [
            number
            for square in product((column - 1, column, column + 1), (row - 1, row, row + 1))
            for number, other_x, other_y in grid.get(square, ())
            if abs(x - other_x) <= 1 and abs(y - other_y) <= 1
        ]
        vertex.append(min(same, default=len(first)))
        if not same:
            grid.setdefault((column, row), []).append((len(first), x, y))
            first.append(index)
    return flat[first], np.array(vertex, dtype=np.intp).reshape(corners.shape[:-1])


def connect(vertex: Indices) -> Topology:
    """Join the patches whose sides have the same two ends."""
    sides = {
        (start, corners[(s + 1) % 4]): (m, s)
        for m, corners in enumerate(vertex.tolist())
        for s, start in enumerate(corners)
    }
    neighbour = {side: sides[end, start] for (start, end), side in sides.items() if (end, start) in sides}
    boundary = frozenset(start for (start, _), side in sides.items() if side not in neighbour)
    return Topology(vertex, neighbour, boundary)


def free_sides(topology: Topology) -> list[Side]:
    """List the sides that lie on the boundary."""
    return [(m, s) for m in range(len(topology.vertex)) for s in range(4) if (m, s) not in topology.neighbour]


def boundary_loops(patches: Points, bulges: Points, topology: Topology) -> tuple[tuple[Side, ...], ...]:
    """Trace the boundary with the domain on the left: the outline first, then holes and inner slits."""
    unvisited = dict.fromkeys(free_sides(topology))
    loops, areas = [], []
    while unvisited:
        m, s = next(iter(unvisited))
        loop = []
        while (m, s) in unvisited:
            del unvisited[m, s]
            loop.append((m, s))
            s = (s + 1) % 4
            while (m, s) in topology.neighbour:  # Turn about the vertex until the boundary goes on.
                m, t = topology.neighbour[m, s]
                s = (t + 1) % 4
        sides = tuple(np.transpose(loop))
        loops.append(tuple(loop))
        areas.append(curved_area(patches[sides], bulges[sides]))
    outline = loops.pop(int(np.argmax(areas)))
    return (outline, *loops)


def unreached(topology: Topology) -> list[int]:
    """List the patches that cannot be reached from the first across shared sides."""
    reached, pending = {0}, [0]
    while pending:
        m = pending.pop()
        beyond = {topology.neighbour[m, s][0] for s in range(4) if (m, s) in topology.neighbour} - reached
        reached |= beyond
        pending += beyond
    return sorted(set(range(len(topology.vertex))) - reached)
