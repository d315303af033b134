"""Opening slits: their two faces become boundary, and the vertices along them are doubled."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from qttfem.geometry.arcs import as_complex
from qttfem.geometry.contacts import Nearness
from qttfem.geometry.curves import Curve
from qttfem.geometry.plane import Indices, Points, resolution
from qttfem.geometry.topology import Side, Topology


def nodes_apart(patches: Points, bulges: Points, joined: Topology, slits: list[Curve]) -> Indices:
    """Return the vertex numbers (q, 4) that patches have once the shared sides along `slits` are parted.

    Two corners are then one vertex only if one can turn from one to the other without crossing a slit.
    """
    neighbour = dict(joined.neighbour)
    for side in _sides_along(patches, bulges, neighbour, slits):
        del neighbour[side]
    nodes = np.full((len(patches), 4), -1, dtype=np.intp)
    for number, (first, corner) in enumerate(product(range(len(patches)), range(4))):
        pending = [(first, corner)]
        while pending:
            m, c = pending.pop()
            if nodes[m, c] < 0:
                nodes[m, c] = number
                # The side that leaves a corner arrives at it in the neighbour, and the other way round.
                for side, step in (((m, c), 1), ((m, (c - 1) % 4), 0)):
                    if side in neighbour:
                        p, t = neighbour[side]
                        pending.append((p, (t + step) % 4))
    return nodes


def _sides_along(patches: Points, bulges: Points, shared: Iterable[Side], slits: list[Curve]) -> list[Side]:
    corners, sides = as_complex(patches).tolist(), list(shared)
    curves = [Curve(corners[m][s], corners[m][(s + 1) % 4], bulges[m, s]) for m, s in sides]
    points = [curve.at(u) for curve in curves for u in (0.25, 0.75)]
    near = {p for p, _ in Nearness(slits, 4 * resolution(patches)).incidences(points)}
    return [side for k, side in enumerate(sides) if {2 * k, 2 * k + 1} <= near]
