"""Trying several cuts of a polygon, and keeping the cheapest."""

from collections.abc import Iterator
from itertools import combinations
from math import inf, radians

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.cutting.fill import MAX_SEARCHED, fill, subdivide, with_midpoints
from qttfem.geometry.cutting.merge import merge_triangles
from qttfem.geometry.cutting.parity import patches_from_cells
from qttfem.geometry.cutting.polish import polish
from qttfem.geometry.cutting.rays import ray_cells
from qttfem.geometry.cutting.shape import Cell, cost, position, rounded, total_cost
from qttfem.geometry.cutting.triangles import Triangulation
from qttfem.geometry.plane import Points

_EFFORT = 500
"""About this many patches are polished in full, shared among the most promising cuts."""


def cut(rings: list[Points]) -> Points:
    """Return patches (q, 4, 2) for the rings that `clean_rings` gives. The rings' points are kept exactly."""
    given = [np.ascontiguousarray(ring).view(complex)[:, 0].tolist() for ring in rings]
    origin, extent = given[0][0], float(np.ptp(rings[0], axis=0).max())
    scaled = [tuple((point - origin) / extent for point in ring) for ring in given]
    exact = {new: old for pair in zip(scaled, given, strict=True) for new, old in zip(*pair, strict=True)}
    patches = [[exact.get(point, origin + extent * point) for point in patch] for patch in _best_cut(scaled)]
    return np.array(patches).view(float).reshape(-1, 4, 2)


def _best_cut(rings: list[Cell]) -> list[Cell]:
    if len(rings) == 1 and len(rings[0]) == 3:
        return subdivide(rings[0])
    if len(rings) == 1 and len(rings[0]) == 4 and cost(rings[0]) < inf:
        return rings
    fixed = frozenset(point for ring in rings for point in ring)
    candidates = [patches for patches in _candidates(rings) if patches and total_cost(patches) < inf]
    if not candidates:
        raise InputError("the outline has a spike or a neck too thin to cut into patches; widen or remove it")
    polished: list[list[Cell]] = []
    effort = 0
    for patches in sorted(candidates, key=_promise):
        effort += len(patches)
        if polished and (effort > _EFFORT or len(patches) > 4 * min(map(_promise, polished))):
            continue
        polished.append(polish(patches, fixed, rounds=max(1, min(8, 5 * _EFFORT // len(patches)))))
    best = min(polished, key=lambda patches: rounded(total_cost(patches)))
    return sorted(best, key=lambda patch: position(sum(patch) / 4))


def _promise(patches: list[Cell]) -> float:
    """Guess the cost after polishing, which mends the worst patches most."""
    return rounded(sum(cost(patch) ** 0.7 for patch in patches)) / rounded(1)


def _candidates(rings: list[Cell]) -> Iterator[list[Cell]]:
    """Yield cuts. Any may be empty or invalid, but for that of the plain triangulation."""
    if len(rings) == 1:
        yield _fill_whole(rings[0])
    seen: list[list[Cell]] = [[]]
    for cells in _partitions(rings):
        if cells not in seen:
            seen.append(cells)
            yield patches_from_cells(cells)


def _fill_whole(outline: Cell) -> list[Cell]:
    """Fill the outline as it is or, if it is small, with up to two of its sides halved."""
    budget, best = fill(outline)
    for halved in (1, 2) if len(outline) < MAX_SEARCHED else ():
        for sides in combinations(range(len(outline)), halved):
            budget, patches = fill(with_midpoints(outline, sides), budget)
            best = patches or best
    return best


def _partitions(rings: list[Cell]) -> Iterator[list[Cell]]:
    for snap, mitre in ((0.01, False), (13, False), (28, False), (28, True)):
        yield ray_cells(rings, radians(snap), mitre)
    triangulation = Triangulation(rings)
    yield merge_triangles(triangulation.triangles())
    for ratio in (2.9, 1.45):
        triangulation.refine(ratio, budget=sum(map(len, rings)) + 20)
        yield merge_triangles(triangulation.triangles())
