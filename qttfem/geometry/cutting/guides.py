"""The arcs and inner lines that a cut must follow, and what a patch with curved sides costs."""

from cmath import rect
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import asin, inf, log, radians, sin, tan

from qttfem.geometry.curves import Curve
from qttfem.geometry.cutting.features import Grading
from qttfem.geometry.cutting.shape import Cell, Edge, cost, edges

WIDEST_ARC = radians(122)
_WIDEST_CORNER = radians(160)
"""No patch has a wider corner on an arc, so that det J stays well away from zero there."""


class Guides:
    """The curvature of each edge that lies on an arc or on an inner line, in both directions.

    An edge is entered when it is first tried, and never removed: it is the same curve in any cut that has it.
    """

    def __init__(self, grading: Grading, curvature: dict[Edge, float] | None = None) -> None:
        self.grading = grading
        self.curvature = dict(curvature or {})

    def __contains__(self, edge: Edge) -> bool:
        return edge in self.curvature

    def copy(self) -> "Guides":
        """Return guides to which edges can be added without changing these."""
        return Guides(self.grading, self.curvature)

    def unfenced(self) -> "Guides":
        """Return the guides without the fences around small features, which only suggest a first cut."""
        features = self.grading.features
        kept = (edge for edge in self.curvature if not any(f.is_fenced(edge[0]) for f in features))
        return Guides(self.grading, {edge: self.curvature[edge] for edge in kept})

    def enter(self, points: Sequence[complex], curvature: float) -> None:
        """Record that the edges between these points have this curvature."""
        for start, end in pairwise(points):
            self.curvature[start, end], self.curvature[end, start] = curvature, 0 - curvature

    def divide(self, edge: Edge, points: Sequence[complex]) -> None:
        """Record that points lie along an edge, in order."""
        if edge in self:
            self.enter([edge[0], *points, edge[1]], self.curvature[edge])

    def half_turn(self, edge: Edge) -> float:
        """Return half the angle through which the edge turns."""
        curvature = self.curvature.get(edge)
        return asin(max(-1, min(1, curvature * abs(edge[1] - edge[0]) / 2))) if curvature else 0.0

    def curve(self, edge: Edge) -> Curve:
        """Return the edge with its bulge."""
        return Curve(*edge, tan(self.half_turn(edge) / 2))

    def midpoint(self, start: complex, end: complex) -> complex:
        """Divide an edge in the middle, at the very same point from either direction."""
        middle = (start + end) / 2
        if (start, end) in self.curvature:
            middle -= 0.5j * (end - start) * self.curve((start, end)).bulge
            self.divide((start, end), [middle])
        return middle

    def is_curved(self, cell: Cell) -> bool:
        """Tell whether a cell has a curved side."""
        return bool(self.curvature) and any(map(self.curvature.get, edges(cell)))

    def cost(self, patch: Cell) -> float:
        """Estimate the work that a patch adds to a solve, as `shape.cost` does for a straight one."""
        if self.is_curved(patch):
            price = _curved_cost(patch, [self.half_turn(edge) for edge in edges(patch)])
        else:
            price = cost(patch)
        return price + self.grading.surcharge(patch) if self.grading.features and price < inf else price

    def total_cost(self, patches: Iterable[Cell]) -> float:
        """Return the sum of the patches' costs."""
        return sum(map(self.cost, patches))


def _curved_cost(patch: Cell, halves: list[float]) -> float:
    """Judge Coons' map by its two tangents at the corners, the middles of the sides and the centre."""
    chords = [end - start for start, end in edges(patch)]
    middle = [chord * (half / sin(half) if half else 1) for chord, half in zip(chords, halves, strict=True)]
    leaving = [tangent * rect(1, -half) for tangent, half in zip(middle, halves, strict=True)]
    arriving = [tangent * rect(1, half) for tangent, half in zip(middle, halves, strict=True)]
    swell = [-0.5j * chord * tan(half / 2) for chord, half in zip(chords, halves, strict=True)]
    inward = [swell[k - 2] - swell[k] + (leaving[k - 3] - arriving[k - 1]) / 2 for k in range(4)]
    across = [(middle[k] - middle[k + 2]) / 2 + swell[k + 1] - swell[k - 1] for k in range(2)]
    at_corners = [arriving[k - 1].conjugate() * leaving[k] for k in range(4)]
    elsewhere = [middle[k].conjugate() * inward[k] for k in range(4)] + [across[0].conjugate() * across[1]]
    determinants = [turn.imag for turn in at_corners + elsewhere]
    if min(determinants) <= 1e-9 * sum(map(abs, middle)):
        return inf
    on_arcs = (turn for k, turn in enumerate(at_corners) if halves[k - 1] or halves[k])
    if any(turn.real > 0 and turn.imag < sin(_WIDEST_CORNER) * abs(turn) for turn in on_arcs):
        return inf
    skew = sum((abs(turn) / turn.imag - 1) * (0.8 if turn.real > 0 else 0.4) for turn in at_corners)
    skew += 0.2 * sum(abs(turn) / turn.imag - 1 for turn in elsewhere)
    variation = log(max(determinants) / min(determinants))
    stretch = log(abs(across[0] / across[1]))
    return 1.5 + skew + 0.5 * variation**2 + 0.05 * stretch**2 + 0.3 * sum(half**2 for half in halves)
