"""Which patches share which sides and vertices, found from the corners' coordinates."""

from dataclasses import dataclass

import numpy as np

from qttfem.geometry.plane import Indices, Points, length, resolution, signed_area

Side = tuple[int, int]
"""(m, s): side s of patch m, which runs from corner s to corner s + 1."""


@dataclass(frozen=True, eq=False)
class Topology:
    """How q counter-clockwise patches are joined. Two patches run along their shared side in opposite ways."""

    vertex: Indices
    """(q, 4): the number of the vertex at each corner, in order of first appearance."""
    neighbour: dict[Side, Side]
    """The other patch's name for each shared side, in both directions."""
    boundary_vertices: frozenset[int]
    """The vertices on the boundary, where u = 0."""


def number_vertices(patches: Points) -> tuple[Points, Indices]:
    """Return the distinct points (v, 2) among the corners, and each corner's row (q, 4) in them."""
    corners = patches.reshape(-1, 2)
    tolerance = resolution(corners)
    points = np.empty_like(corners)
    vertex = np.empty(len(corners), dtype=np.intp)
    count = 0
    for index, corner in enumerate(corners):
        same = np.flatnonzero(length(points[:count] - corner) <= tolerance)
        if same.size:
            vertex[index] = same[0]
        else:
            vertex[index], points[count] = count, corner
            count += 1
    return points[:count], vertex.reshape(-1, 4)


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


def boundary_rings(patches: Points, topology: Topology) -> tuple[Points, ...]:
    """Trace the boundary with the domain on the left: the outline first, then the holes, clockwise."""
    unvisited = dict.fromkeys(free_sides(topology))
    rings = []
    while unvisited:
        m, s = next(iter(unvisited))
        ring = []
        while (m, s) in unvisited:
            del unvisited[m, s]
            ring.append(patches[m, s])
            s = (s + 1) % 4
            while (m, s) in topology.neighbour:  # Turn about the vertex until the boundary goes on.
                m, t = topology.neighbour[m, s]
                s = (t + 1) % 4
        rings.append(np.array(ring))
    return tuple(sorted(rings, key=lambda ring: bool(signed_area(ring) < 0)))
