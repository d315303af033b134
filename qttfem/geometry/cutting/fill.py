"""The cheapest patches for a small polygon, with no new point on its sides and few inside.

Convex counter-clockwise patches whose unshared sides make up the polygon cover each point inside it exactly
once, by the winding number. A finite cost therefore proves that a filling is valid: nothing needs a test of
visibility.
"""

from collections.abc import Collection, Iterator
from math import inf

from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import MARGIN, Cell, cost, edges

MAX_SEARCHED = 12
"""A polygon with more points than this is only tried as a fan."""


def fill(polygon: Cell, guides: Guides, budget: float = inf) -> tuple[float, list[Cell]]:
    """Return the cost and the patches of the best filling, or (budget, []) if none is cheaper than that.

    The search cuts off quadrangles along diagonals, until a quadrangle or a fan is left. A polygon with a
    curved side may also get a collar.
    """
    curved = guides.is_curved(polygon)
    price = guides.cost if curved or guides.grading.features else cost
    best: list[Cell] = []
    reached: dict[Cell, float] = {}

    def search(rest: Cell, spent: float, taken: list[Cell]) -> None:
        nonlocal budget, best
        if spent + len(rest) // 2 - 1 >= budget - MARGIN or reached.get(rest, inf) <= spent + MARGIN:
            return
        reached[rest] = spent
        for patches in [[rest]] if len(rest) == 4 else fans(rest):
            total = spent
            for patch in patches:
                total += price(patch)
                if total >= budget - MARGIN:
                    break
            else:
                budget, best = total, taken + patches
        if 4 < len(rest) <= MAX_SEARCHED:
            for start in range(len(rest)):
                ear = (rest + rest)[start : start + 4]
                remainder = rest[max(start + 3 - len(rest), 0) : start + 1] + rest[start + 3 :]
                search(remainder, spent + price(ear), [*taken, ear])

    if len(polygon) >= 4 and len(polygon) % 2 == 0:
        search(polygon, 0.0, [])
        if curved and 2 * len(polygon) < budget:
            core, collar = _collar(polygon)
            search(core, guides.total_cost(collar), collar)
    return budget, best


def _collar(polygon: Cell) -> tuple[Cell, list[Cell]]:
    """Return the polygon at half its size, and the patches between the two. They halve every corner."""
    centre = sum(polygon) / len(polygon)
    core = tuple((point + centre) / 2 for point in polygon)
    return core, [(*outer, *inner[::-1]) for outer, inner in zip(edges(polygon), edges(core), strict=True)]


def fans(polygon: Cell) -> Iterator[list[Cell]]:
    """Yield the two ways to join every second point to a centre, which is the mean of the points joined."""
    for points in (polygon[-1:] + polygon[:-1], polygon):
        spokes, tips = points[::2], points[1::2]
        centre = sum(spokes) / len(spokes)
        yield [(centre, first, tip, second) for (first, second), tip in zip(edges(spokes), tips, strict=True)]


def slicings(polygon: Cell) -> Iterator[list[Cell]]:
    """Yield ways to cut a polygon of an even number of points into slices, from up to 64 of its sides."""
    half = len(polygon) // 2
    for start in range(0, half, 1 + half // 64):
        points = polygon[start:] + polygon[:start]
        yield [(points[k], points[k + 1], points[-k - 2], points[-k - 1]) for k in range(half - 1)]


def with_midpoints(cell: Cell, sides: Collection[int], guides: Guides) -> Cell:
    """Return the cell with a point added in the middle of the given sides."""
    points = []
    for side, (start, end) in enumerate(edges(cell)):
        points += [start, guides.midpoint(start, end)] if side in sides else [start]
    return tuple(points)


def subdivide(cell: Cell, guides: Guides) -> list[Cell]:
    """Cut a convex k-gon into k patches through its side midpoints, as the paper cuts its triangle."""
    fan = next(fans(with_midpoints(cell, range(len(cell)), guides)))
    if guides.is_curved(cell):  # A corner where the boundary is smooth needs a collar.
        return [piece for patch in fan for piece in fill(patch, guides)[1] or [patch]]
    return fan
