"""Searching cells for a place where a formula leaves a range, by interval arithmetic and samples."""

from typing import NamedTuple

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.problem.cells import CORNERS, Cells, scattered
from qttfem.problem.formula import Formula

_FOLLOWED = 256
"""So many cells, beyond those at the start, are followed for their samples, and as many for their bounds."""
_FUNCTION_SAMPLES = 20_000


class Finding(NamedTuple):
    """A point, and the formula's value there."""

    point: Points
    value: float
    outside: bool
    """If False, the value is in range, but the bounds around the point are not, down to the last halving."""


def search(
    formula: Formula, cells: Cells, least: float, most: float, *, closed: bool = True, halvings: int = 42
) -> Finding | None:
    """Look for a point where the formula has no value between `least` and `most`.

    Cells on which interval arithmetic proves it in range are done with. The others are sampled and refined.
    If there are too many, the search follows the worst, so its cost does not depend on how fast the formula
    varies. A Python function is only sampled. The cells' corners count if `closed`.
    """
    if formula.constant is not None:
        cells = cells[:1]
    count = 2 if formula.program else max(4, _FUNCTION_SAMPLES // max(len(cells), 1))
    fractions = np.concatenate([CORNERS, scattered(count)]) if closed else scattered(count + 2)
    followed, finding = _FOLLOWED + len(cells), None
    for _ in range(halvings):
        if not len(cells):
            return None
        points = cells.points(fractions)
        values = formula.at(points)
        for place in np.argwhere(~((least <= values) & (values <= most)))[:1]:
            return Finding(points[*place], values[*place], outside=True)
        bounds = formula.bound(*cells.box())
        if bounds is None:
            return None
        with np.errstate(invalid="ignore"):
            excess = np.fmax(least - bounds.low, bounds.high - most)
        suspects = np.flatnonzero((excess > 0) | bounds.doubtful)
        # A range that is symmetric about zero may be too wide for a distance from its ends to register.
        nearness = np.abs(values) if least == -most else np.fmax(least - values, values - most)
        by_sample = suspects[np.lexsort((-nearness[suspects].max(axis=1), excess[suspects] <= 0))]
        by_bound = by_sample[np.argsort(-excess[by_sample], kind="stable")]
        finding = None
        if suspects.size and excess[by_sample[0]] > 0:
            place = by_sample[0], nearness[by_sample[0]].argmax()
            finding = Finding(points[*place], values[*place], outside=False)
        chosen = np.zeros(len(cells), dtype=bool)
        chosen[by_sample[:followed]] = chosen[by_bound[:followed]] = True
        cells = cells[chosen].refined()
    return finding


def vanishes(formula: Formula, cells: Cells, tolerance: float = 0.0) -> bool:
    """Tell whether the formula stays within `tolerance` of zero inside the cells."""
    finding = search(formula, cells, -tolerance, tolerance, closed=False, halvings=20)
    return finding is None or not finding.outside


def typical(formula: Formula, cells: Cells) -> float:
    """The median size of the formula's values, against which round-off is judged."""
    sizes = _sizes(formula, cells)
    return float(sizes[sizes.size // 2])


def largest(formula: Formula, cells: Cells) -> float:
    """The largest size among samples of the formula."""
    return float(_sizes(formula, cells)[-1])


def _sizes(formula: Formula, cells: Cells) -> np.ndarray:
    """The sizes of samples in rising order, without those that are zero or infinite, unless all are."""
    sizes = np.abs(formula.at(cells.samples()))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    return np.sort(sizes) if sizes.size else np.zeros(1)
