"""Checking patches that have curved sides.

If every map keeps its orientation, a point is covered as often as the boundary winds around it. So patches do
not overlap if the boundary does not cross itself, and only one of its loops runs counter-clockwise.
"""

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.arcs import arc_lengths, as_complex, curved_area
from qttfem.geometry.contacts import Nearness
from qttfem.geometry.curves import Curve
from qttfem.geometry.folds import is_one_to_one
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Points
from qttfem.geometry.topology import Topology, boundary_loops, free_sides
from qttfem.geometry.values import show


def check_curved(patches: Points, bulges: Points, topology: Topology, tolerance: float) -> None:
    """Refuse maps that fold, neighbours that disagree on their arc, and patches that overlap."""
    for m in np.flatnonzero(bulges.any(axis=1)).tolist():
        if not is_one_to_one(PatchMap(patches[m], bulges[m])):
            raise InputError(
                f"patch {m + 1} folds over, or its curved sides meet at 180° or more; divide it, or give the "
                "domain's outline as `vertices`"
            )
    lengths = arc_lengths(patches, bulges)
    for (m, s), (p, t) in topology.neighbour.items():
        if abs(bulges[m, s] + bulges[p, t]) * lengths[m, s] > tolerance:
            raise InputError(
                f"patches {m + 1} and {p + 1} curve their side from {show(patches[m, s])} differently; "
                "its two bulges must be opposite"
            )
    _check_boundary(patches, bulges, topology, tolerance)
    for loop in boundary_loops(patches, bulges, topology)[1:]:
        sides = tuple(np.transpose(loop))
        if curved_area(patches[sides], bulges[sides]) > 0:
            raise InputError(f"patch {loop[0][0] + 1} overlaps the others, or is not joined to them")


def _check_boundary(patches: Points, bulges: Points, topology: Topology, tolerance: float) -> None:
    corners = as_complex(patches).tolist()
    owners, curves = [], []
    for m, s in free_sides(topology):
        side = Curve(corners[m][s], corners[m][(s + 1) % 4], float(bulges[m, s]))
        pieces = side.through([side.at(k / 3) for k in (1, 2)] if abs(side.bulge) > 0.6 else [])
        curves += pieces
        owners += [m + 1] * len(pieces)
    for first, second, point in Nearness(curves, tolerance).contacts():
        if point not in curves[first][:2] or point not in curves[second][:2]:
            raise InputError(
                f"patches {owners[first]} and {owners[second]} overlap or have a hanging vertex at "
                f"{show(point)}; patches may share only whole sides and corners"
            )
