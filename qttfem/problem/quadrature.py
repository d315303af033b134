"""Adaptive Gauss quadrature over patches and sides, with an estimate of its error.

Each cell has a tensor rule. The last Legendre coefficients along each direction estimate its error and say
which way to cut it. Two probes just inside the cell's ends catch a jump beyond the outermost nodes.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from qttfem.geometry.plane import Points, cross, length
from qttfem.problem.cells import Cells
from qttfem.problem.formula import Formula
from qttfem.problem.hidden import Lookout

_ORDER = 20
_PROBE = 1e-7
_BATCH = 64
_ROUNDS = 400
_ROUND_OFF = 4e-15
_MEASURED = np.dtype([("value", float), ("error", float), ("size", float), ("urgency", float, 2)])
"""What is known of a cell. The urgency of a cut along s or t is the error that it may remove."""


class Integral(NamedTuple):
    value: float
    error: float
    size: float
    """The integral of the absolute value."""


def _rule() -> tuple[Points, Points, Points]:
    """The nodes in [0, 1] with the probes around them, their weights, and rows that vanish on low degrees."""
    nodes, weights = legendre.leggauss(_ORDER)
    to_coefficients = np.linalg.inv(legendre.legvander(nodes, _ORDER - 1))
    to_probes = legendre.legvander(np.array([-1, 1]) * (1 - 2 * _PROBE), _ORDER - 1) @ to_coefficients
    misses = np.column_stack([[1, 0], -to_probes, [0, 1]]) * (1 + nodes[0]) / 2
    tail = np.pad(to_coefficients[-2:], ((0, 0), (1, 1))) / _ORDER
    return np.array([_PROBE, *(nodes + 1) / 2, 1 - _PROBE]), np.pad(weights / 2, 1), np.vstack([tail, misses])


_NODES, _WEIGHTS, _NULL_RULES = _rule()
_GRID = np.stack(np.meshgrid(_NODES, _NODES, indexing="ij"), axis=-1).reshape(-1, 2)


def integrate(
    integrand: Callable[[Points], Points],
    cells: Cells,
    watched: Iterable[Formula],
    tolerance: float,
    floor: float = 0.0,
    budget: int = 12_000,
) -> Integral:
    """Integrate a function of points (…, 2) over whole patches or whole sides.

    It stops at an error of `tolerance` times the integral's size plus `floor`, or after `budget` cells. The
    `watched` formulas, of which the integrand is made, are searched for peaks that the nodes miss.
    """
    lookout, fresh = Lookout(watched), cells.from_corners()
    kept, measured = fresh[:0], np.empty(0, dtype=_MEASURED)
    for rounds_left in reversed(range(_ROUNDS)):
        batches = (fresh[start : start + _BATCH] for start in range(0, len(fresh), _BATCH))
        measured = np.concatenate([measured, *(_measure(integrand, batch, lookout) for batch in batches)])
        kept, budget = kept + fresh, budget - len(fresh)
        cut = _worst(measured["urgency"], tolerance * measured["size"].sum() + floor, budget)
        if not (cut.any() and rounds_left):
            break
        both, along_s, along_t = (kept[(cut == ways).all(axis=1)] for ways in ([1, 1], [1, 0], [0, 1]))
        fresh = _cut(_cut(both, 0) + along_t, 1) + _cut(along_s, 0)
        kept, measured = kept[~cut.any(axis=1)], measured[~cut.any(axis=1)]
    value, error, size = (float(measured[field].sum()) for field in Integral._fields)
    # Where the budget ran out, the cells may not resolve the integrand, and their errors are mere hints.
    return Integral(value, error * (10 if budget < 4 else 1) + _ROUND_OFF * size, size)


def _worst(urgency: Points, target: float, budget: int) -> np.ndarray:
    """Choose the cells (n, 2) to cut along s and along t, the most urgent first if the budget is short."""
    errors = np.where(np.isinf(urgency), 0, urgency)
    threshold = max(target / errors.size, errors.max() / 100) if errors.sum() > target else errors.max()
    cut = (urgency > threshold) & (urgency >= urgency.max(axis=1, keepdims=True) / 10)
    cut[np.argsort(-urgency.max(axis=1))[max(budget, 0) // 4 :]] = False
    return cut


def _cut(cells: Cells, axis: int) -> Cells:
    """Halve the cells. A small one at a patch's side is closing in on a singularity, and is cut near it."""
    closing_in = (cells.low[:, axis] == 0) & (cells.high[:, axis] < 1e-3)
    return cells.halved(axis, np.where(closing_in, 1 / 16, 1 / 2))


def _measure(integrand: Callable[[Points], Points], cells: Cells, lookout: Lookout) -> np.ndarray:
    points, widths = cells.points(_GRID), cells.high - cells.low
    along_s, along_t = cells.tangents(_GRID)
    along_s, along_t = along_s * widths[:, :1, None], along_t * widths[:, 1:, None]
    stretch = np.abs(cross(along_s, along_t)) if widths.all() else length(along_s + along_t)
    with np.errstate(all="ignore"):
        values = (integrand(points) * stretch).reshape(-1, len(_NODES), len(_NODES))
    undefined = ~np.isfinite(values)
    values[undefined] = 0
    errors = np.column_stack(
        [np.abs(_NULL_RULES @ lines).sum(axis=1) @ _WEIGHTS for lines in (values, values.swapaxes(1, 2))]
    )
    urgency = np.where(lookout.suspects(points)[:, None], np.inf, errors)
    measured = np.empty(len(cells), dtype=_MEASURED)
    measured["value"], measured["size"] = (part @ _WEIGHTS @ _WEIGHTS for part in (values, np.abs(values)))
    measured["error"] = np.where(undefined.mean(axis=(1, 2)) > 0.5, np.inf, errors.sum(axis=1))
    round_off = np.column_stack([_round_off(steps[:, 0], points[:, 0]) for steps in (along_s, along_t)])
    noise = round_off * np.ptp(values[:, 1:-1, 1:-1], axis=(1, 2))[:, None] / 4
    measured["urgency"] = np.where((urgency > noise) & (round_off < 1e-3), urgency, 0)
    return measured


def _round_off(steps: Points, points: Points) -> Points:
    """The round-off of points (n, 2), as a fraction of the steps (n, 2) across their cells."""
    main = np.arange(len(steps)), np.abs(steps).argmax(axis=1)
    return np.maximum(1e-16 * np.abs(points[main]), 1e-125) / np.maximum(np.abs(steps[main]), 1e-200)
