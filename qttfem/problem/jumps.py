"""Finding a jump in the boundary values, which makes the energy infinite.

A gap between the values at two close points is a jump if it does not shrink when they come a thousand times
closer. That tells a jump from a steep slope, and from a cusp such as r^0.1.
"""

from collections.abc import Mapping

import numpy as np

from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points, length
from qttfem.geometry.topology import Side
from qttfem.problem.cells import Cells
from qttfem.problem.equation import Condition, sharing
from qttfem.problem.formula import Formula
from qttfem.problem.search import typical

_ENDS = np.array([(0.0, 0), (1, 1)])
_NEGLIGIBLE = 1e-9
"""Of a gap, relative to the size of the values."""
_FOLLOWED = 128


def find_jump(conditions: Mapping[Side, Condition], layout: Layout) -> tuple[float, float] | None:
    """A point at which the given values of u jump, at a corner or within a side, or None."""
    values = sharing({side: condition.value for side, condition in conditions.items() if condition.value})
    constants = {value.constant for value in values}
    if (len(constants) <= 1 and None not in constants) or any(value.is_lost for value in values):
        return None
    size = max(
        typical(value, cells)
        for value, sides in values.items()
        for cells in (Cells.of_sides(layout, sides), Cells.of_patches(layout, (m for m, _ in sides)))
    )
    point = _at_a_corner(values, layout, _NEGLIGIBLE * size)
    for value, sides in values.items():
        if point is None and value.constant is None:
            point = _within(value, layout, sides, _NEGLIGIBLE * size)
    return None if point is None else (float(point[0]), float(point[1]))


def _closest(layout: Layout, sides: list[Side]) -> Points:
    """The least fraction of each side that its coordinates resolve well."""
    ends = Cells.of_sides(layout, sides).points(_ENDS)
    return np.clip(1e-14 * np.abs(ends).max(axis=(1, 2)) / length(ends[:, 1] - ends[:, 0]), 1e-12, 1e-5)


def _at_a_corner(values: Mapping[Formula, list[Side]], layout: Layout, negligible: float) -> Points | None:
    seen: dict[int, Points] = {}
    for value, sides in values.items():
        closest = _closest(layout, sides)
        near, nearer = (value.at(Cells.of_sides(layout, sides, k * closest).points(_ENDS)) for k in (1000, 1))
        for (m, s), ends in zip(sides, np.stack([near, nearer], axis=-1), strict=True):
            corners = (s, s + 1) if s < 2 else ((s + 1) % 4, s)
            for corner, limits in zip(corners, ends, strict=True):
                wide, close = np.abs(seen.setdefault(layout.topology.vertex[m, corner], limits) - limits)
                drift = abs(limits[0] - limits[1])
                if close > max(0.9 * wide, negligible, 0.1 * drift, _NEGLIGIBLE * abs(limits[1])):
                    return layout.patches[m, corner]
    return None


def _within(value: Formula, layout: Layout, sides: list[Side], negligible: float) -> Points | None:
    """Halve the stretches with the widest gaps, and those with the widest bounds, which may hide a pulse."""
    closest = _closest(layout, sides)
    cells, widest = Cells.of_sides(layout, sides, closest), []
    for _ in range(int(-np.log2(closest.max()))):
        cells = cells.refined()
        ends = cells.points(_ENDS)
        values = value.at(ends)
        gaps = np.ptp(values, axis=1) - _NEGLIGIBLE * np.abs(values).max(axis=1)
        widest.append(gaps.max())
        chosen = np.zeros(len(cells), dtype=bool)
        chosen[np.argsort(-gaps)[: _FOLLOWED + len(sides)]] = True
        if bounds := value.bound(*cells.box()):
            chosen[np.argsort(bounds.low - bounds.high)[: _FOLLOWED + len(sides)]] = True
        cells = cells[chosen]
    if widest[-1] > max(0.9 * widest[-11], negligible):
        return ends[gaps.argmax()].mean(axis=0).round(9 - int(np.log10(np.ptp(layout.patches))))
    return None
