"""Joining triangles into larger convex cells, as far as possible into well-shaped quadrangles."""

from math import inf

from qttfem.geometry.cutting.fill import fill, subdivide, with_midpoints
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import Cell, edges, is_convex, outline_of, rounded

_HALVED_SIDE = 1.5
"""What a halved side is expected to cost in the cells beyond it."""


def merge_triangles(triangles: list[Cell], guides: Guides) -> list[Cell]:
    """Join triangles in pairs, best first; then join those left over to a neighbour, where that pays."""
    cells = triangles
    for largest in (4, 5, 6):
        cells = _merge_once(cells, largest, guides)
    return cells


def _merge_once(cells: list[Cell], size: int, guides: Guides) -> list[Cell]:
    """Join triangles to neighbours with which they make a convex cell of `size` corners."""
    owner = {edge: cell for cell in cells for edge in edges(cell)}
    options = []
    for (start, end), triangle in owner.items():
        other = owner.get((end, start), ())
        if len(triangle) == 3 and len(other) == size - 1 and (start, end) not in guides:
            union = outline_of([triangle, other])
            if union and is_convex(union):
                price = _estimate(union, guides)
                if _estimate(triangle, guides) + _estimate(other, guides) > price:
                    options.append((rounded(price), triangle, other, union))
    kept = dict.fromkeys(cells)
    for _, triangle, other, union in sorted(options, key=lambda option: option[0]):
        if triangle in kept and other in kept:
            del kept[triangle], kept[other]
            kept[union] = None
    return list(kept)


def _estimate(cell: Cell, guides: Guides) -> float:
    """Return what the cell's patches will cost, with the sides that it needs halved."""
    if len(cell) == 3:
        return guides.total_cost(subdivide(cell, guides)) + 3 * _HALVED_SIDE
    if len(cell) % 2 == 0:
        return fill(cell, guides)[0]
    best = inf
    for side in range(len(cell)):
        best = fill(with_midpoints(cell, [side], guides), guides, best)[0]
    return best + _HALVED_SIDE
