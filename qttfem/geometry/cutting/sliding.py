"""Moving and dropping vertices on the boundary and the inner lines, so that edges stay on their curves."""

from collections.abc import Callable
from itertools import pairwise

from qttfem.geometry.cutting.guides import WIDEST_ARC, Guides
from qttfem.geometry.cutting.shape import Cell, Edge, edges


def slide(guides: Guides, point: complex, track: Edge, target: complex) -> complex:
    """Return the place on a vertex's line that is nearest to the target, unless that is too far."""
    behind, ahead = track
    curvature = guides.curvature.get((point, ahead))
    if curvature:
        arc = guides.curve((point, ahead))
        fraction = arc.fraction(target)
        turns = (
            2 * guides.half_turn((behind, point)) + fraction * arc.turn,
            (1 - fraction) * arc.turn,
        )
        if not all(0 < turn * curvature < WIDEST_ARC * abs(curvature) for turn in turns):
            return point
        place = arc.at(fraction)
    else:
        place = point + (ahead - behind) * ((target - point) / (ahead - behind)).real
        if not 0 < ((place - behind) / (ahead - behind)).real < 1:  # Beyond its neighbours, the line may end.
            return point
    if curvature is not None:
        guides.enter((behind, place, ahead), curvature)
    return place


def bridge(
    guides: Guides, outline: Cell, dropped: Cell, are_joined: Callable[[complex, complex], bool]
) -> bool:
    """Enter the arcs that join up over dropped points, or tell that one of them cannot be an edge."""
    if not dropped or not guides.is_curved(outline):
        return True
    kept = [k for k, point in enumerate(outline) if point not in dropped]
    sides = 2 * list(edges(outline))
    for first, last in pairwise(kept + [k + len(outline) for k in kept[:1]]):
        start, end = sides[first][0], sides[last][0]
        if last > first + 1 and (curvature := guides.curvature.get(sides[first])):
            turn = 2 * sum(map(guides.half_turn, sides[first:last]))
            if abs(turn) > WIDEST_ARC or are_joined(start, end):
                return False
            guides.enter((start, end), curvature)
    return True
