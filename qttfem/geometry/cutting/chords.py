"""Ways to divide a plan's arcs into edges, from the coarsest to ones that are sure to leave room."""

from cmath import phase, rect
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import ceil, pi, radians, tan

from qttfem.geometry.curves import Curve
from qttfem.geometry.cutting.crowding import Chain, chords_are_apart, with_room
from qttfem.geometry.cutting.features import Grading
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.sketch import Sketch
from qttfem.geometry.plan import Plan


def sketches(plan: Plan) -> Iterator[list[Sketch]]:
    """Yield groups of sketches. A later group is finer, and is for when the earlier ones give no cut."""
    course = Course(plan)
    if not any(chain[0].bulge for chain in course.chains):
        yield [course.sketch(course.chains)]
        return
    coarse = [course.divided(radians(100), offset) for offset in (pi / 4, 0)]
    options = [*coarse, course.divided(radians(50), 0), with_room(coarse[1], 1)]
    distinct = [chains for k, chains in enumerate(options) if chains not in options[:k]]
    yield [course.sketch(chains) for chains in distinct if chords_are_apart(chains)]
    for step, room in ((50, 2), (25, 4), (12, 8)):
        chains = with_room(course.divided(radians(step), 0), room)
        yield [course.sketch(chains)] if chords_are_apart(chains) else []


class Course:
    """A plan's curves, joined into chains across the points that only served to describe an arc."""

    def __init__(self, plan: Plan) -> None:
        meeting = Counter(point for curve in plan.boundary + plan.inner for point in curve[:2])
        self._junctions = plan.kept | {point for point, count in meeting.items() if count != 2}
        groups = [self._chained(curves) for curves in (*plan.rings, plan.inner)]
        self.chains = [chain for group in groups for chain in group]
        self._grading = Grading(plan)
        self._sizes = [len(group) for group in groups]
        self.fixed = frozenset(
            point
            for chain in self.chains
            if not self.is_circle(chain)
            for point in (chain[0].start, chain[-1].end)
        )
        straight = [curve.end - curve.start for curve in plan.rings[0] if not curve.bulge]
        self.heading = phase(max(straight, key=lambda side: round(abs(side), 6), default=1))
        """The direction of the outline's longest straight side."""

    def _chained(self, curves: list[Curve]) -> list[Chain]:
        leaving = {curve.start: curve for curve in curves if curve.start not in self._junctions}
        onward = {c: leaving[c.end] for c in curves if c.end in leaving and _goes_on(c, leaving[c.end])}
        continued = set(onward.values())
        chains, used = [], set()
        for first in sorted(curves, key=continued.__contains__):  # What is left at the end are circles.
            chain, curve = [], first
            while curve not in used:
                used.add(curve)
                chain.append(curve)
                curve = onward.get(curve, curve)
            chains += [chain] if chain else []
        return chains

    def is_circle(self, chain: Chain) -> bool:
        """Tell whether the chain is a whole circle that nothing meets."""
        return chain[0].start == chain[-1].end and chain[0].start not in self._junctions

    def divided(self, step: float, offset: float) -> list[Chain]:
        """Divide each arc evenly, by at most `step`. A circle starts at the angle `offset` from `heading`."""
        return [self._divide(chain, step, offset) if chain[0].bulge else chain for chain in self.chains]

    def _divide(self, chain: Chain, step: float, offset: float) -> Chain:
        first, turn = chain[0], sum(curve.turn for curve in chain)
        count = ceil(abs(turn) / step)
        if self.is_circle(chain):
            centre, radius = _circle_of(first)
            points = [centre + rect(radius, self.heading + offset + turn * k / count) for k in range(count)]
            points.append(points[0])
        else:
            points = [first.start, *(_along(chain, turn * k / count) for k in range(1, count)), chain[-1].end]
        return [Curve(start, end, tan(turn / count / 4)) for start, end in pairwise(points)]

    def sketch(self, chains: list[Chain]) -> Sketch:
        """Return the sketch with these edges for the chains."""
        remaining = iter(chains)
        *rings, inner = ([curve for _ in range(size) for curve in next(remaining)] for size in self._sizes)
        guides = Guides(self._grading)
        for curve in (*(curve for ring in rings for curve in ring if curve.bulge), *inner):
            guides.enter(curve[:2], curve.curvature)
        cells = [tuple(curve.start for curve in ring) for ring in rings]
        return Sketch(cells, [(curve.start, curve.end) for curve in inner], guides, self.fixed, self.heading)


def _circle_of(arc: Curve) -> tuple[complex, float]:
    """Return an arc's centre and radius."""
    tangent = arc.tangent(0)
    return arc.start + 1j * tangent / abs(tangent) / arc.curvature, 1 / abs(arc.curvature)


def _goes_on(curve: Curve, following: Curve) -> bool:
    """Tell whether two arcs in a row lie on one circle."""
    if not curve.bulge or abs(following.curvature / curve.curvature - 1) > 1e-10:
        return False
    return abs(phase(following.tangent(0) / curve.tangent(1))) < 1e-10


def _along(chain: Chain, turn: float) -> complex:
    """Return the point at which the chain has turned through this angle."""
    for curve in chain[:-1]:
        if abs(turn) <= abs(curve.turn):
            return curve.at(turn / curve.turn)
        turn -= curve.turn
    return chain[-1].at(turn / chain[-1].turn)
