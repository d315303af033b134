"""Trying several cuts of a plan, and keeping the cheapest."""

from collections.abc import Iterator
from math import inf, radians

import numpy as np

from qttfem import progress
from qttfem.errors import InputError
from qttfem.geometry.arcs import as_pairs
from qttfem.geometry.cutting.candidates import Cut, candidates, obvious_cut
from qttfem.geometry.cutting.chords import sketches
from qttfem.geometry.cutting.polish import polish
from qttfem.geometry.cutting.shape import position, rounded
from qttfem.geometry.cutting.sketch import Sketch, opening
from qttfem.geometry.plan import Plan
from qttfem.geometry.plane import Points
from qttfem.geometry.values import show

_EFFORT = 500
"""About this many patches are polished in full, shared among the most promising cuts."""
_CURVED_EFFORT = 3
_SHARPEST_CUSP = radians(0.1)


def cut(plan: Plan) -> tuple[Points, Points]:
    """Return patches (q, 4, 2) and their bulges (q, 4). The plan's corners are kept exactly."""
    outline = [curve.start for curve in plan.rings[0]]
    origin, extent = outline[0], float(np.ptp(as_pairs(outline), axis=0).max())
    given = [point for curve in plan.boundary + plan.inner for point in curve[:2]]
    exact = {(point - origin) / extent: point for point in given}

    def restore(point: complex) -> complex:
        return exact.get(point, origin + extent * point)

    for group in sketches(plan.mapped(lambda point: (point - origin) / extent)):
        for cusp in (point for sketch in group for point in _cusps(sketch)):
            raise InputError(
                f"two sides are tangent at {show(restore(cusp))} and leave a cusp between them, which no "
                "patch can fill; let them meet at an angle, or keep them apart"
            )
        if best := _best_cut(group):
            return as_pairs([list(map(restore, patch)) for patch in best.patches]), best.bulges()
    raise InputError("the outline has a spike or a neck too thin to cut into patches; widen or remove it")


def _cusps(sketch: Sketch) -> Iterator[complex]:
    on_arcs = {point for side in sketch.sides if sketch.guides.half_turn(side) for point in side}
    return (wedge[1] for wedge in sketch.wedges if wedge[1] in on_arcs and opening(wedge) < _SHARPEST_CUSP)


def _best_cut(group: list[Sketch]) -> Cut | None:
    if len(group) == 1 and (obvious := obvious_cut(group[0])):
        return obvious
    found: list[Cut] = []
    for sketch in group:
        for candidate in candidates(sketch):
            if candidate.patches and candidate.cost() < inf:
                progress.note(f"found a cut of {len(candidate.patches):,} patches, and trying others")
                if all(candidate.patches != other.patches for other in found):
                    found.append(candidate)
    polished: list[Cut] = []
    effort = 0
    for candidate in sorted(found, key=_expected_cost):
        count = len(candidate.patches)
        effort += count * (_CURVED_EFFORT if candidate.sketch.is_curved else 1)
        if polished and (effort > _EFFORT or count > 4 * min(map(_expected_cost, polished))):
            continue
        sketch, guides = candidate.sketch, candidate.guides.copy()
        patches = polish(candidate.patches, sketch, guides, max(1, min(8, 5 * _EFFORT // count)))
        if (result := Cut(patches, sketch, guides)).is_sound():
            polished.append(result)
    if not polished:
        return None
    best = min(polished, key=lambda cut: rounded(cut.cost(_cost_exponent(cut))))
    return best._replace(patches=sorted(best.patches, key=lambda patch: position(sum(patch) / 4)))


def _cost_exponent(cut: Cut) -> float:
    """Let shapes count for less where good ones would take several patches for each of very many corners."""
    return 0.5 if cut.sketch.is_sampled and not cut.guides.grading.features else 1.0


def _expected_cost(cut: Cut) -> float:
    """Guess the cost after polishing, which mends the worst patches most."""
    return rounded(cut.cost(0.7 * _cost_exponent(cut))) / rounded(1)
