"""Formulas on a patch or along a side, as fields on the unit square or interval."""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from qttfem.fem.multilevel.data_hidden import can_hide, hidden
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import length
from qttfem.problem.formula import Formula
from qttfem.tt.expansion import Field
from qttfem.tt.expansion.field import Indices
from qttfem.tt.linalg import Array

_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], dtype=float)


class Chart:
    """A patch, seen from the unit square, or one of its sides, seen from the unit interval."""

    def __init__(self, patch_map: PatchMap, side: int | None = None) -> None:
        self.map, self.side = patch_map, side
        self.n = 2 if side is None else 1

    def reference(self, *coordinates: Array) -> tuple[Array, Array]:
        """The patch's s and t."""
        if self.side is None:
            return coordinates[0], coordinates[1]
        start, end = _CORNERS[self.side : self.side + 2]
        step = end - start
        return start[0] + step[0] * coordinates[0], start[1] + step[1] * coordinates[0]

    def position(self, *coordinates: Array) -> tuple[Array, Array]:
        """x and y. A parallelogram takes a short cut, as oscillatory data need millions of points."""
        s, t = self.reference(*coordinates)
        if self.side is None and self.map.is_affine:
            (x, y), (x_s, y_s), (x_t, y_t) = self._frame
            return x + (x_s * s + x_t * t), y + (y_s * s + y_t * t)
        points = self.map.position(s, t)
        return points[..., 0], points[..., 1]

    def density(self, *coordinates: Array) -> Array:
        """det J on a patch, and the speed along a side."""
        if self.side is None:
            return self.map.inverse_jacobian(*coordinates)[1]
        return length(self.map.tangents(*self.reference(*coordinates))[self.side % 2])

    @property
    def even_density(self) -> float | None:
        """The density, if it is the same everywhere, as it is along every side."""
        if self.side is None and not self.map.is_affine:
            return None
        return float(self.density(*np.full((self.n, 1), 0.5))[0])

    @cached_property
    def resolution(self) -> float:
        """The step in the reference coordinates that moves a point by the round-off of its x and y."""
        adjugate, determinant = self.map.inverse_jacobian(np.array(0.5), np.array(0.5))
        steps = np.abs(adjugate) @ np.abs(self.map.corners).max(axis=0) / determinant
        return 2.0**-53 * max(1.0, float(steps.max() if self.side is None else steps[self.side % 2]))

    def field(
        self,
        function: Callable[..., Array],
        formulas: Iterable[Formula],
        gain: float = 1.0,
        yardstick: Callable[[Array], Array] | None = None,
        pointwise: bool = False,
    ) -> Field:
        """The field of a function that is linear in `formulas`, with smooth factors of about `gain`."""
        programs = list(dict.fromkeys(formula.program for formula in formulas))
        sharp = [program for program in programs if program and can_hide(program)]

        def hidden_in(low: Array, high: Array) -> tuple[Array, Indices]:
            heights, causes = np.zeros(len(low)), np.zeros(len(low), dtype=np.int64)
            for program in sharp:
                height, cause = hidden(program, *self._box(low, high))
                heights, causes = heights + gain * height, 3 * causes + cause
            return heights, causes

        cost = (60 if self.map.is_curved else 20) + sum(2 * len(program or range(20)) for program in programs)
        bounds = None if None in programs else hidden_in
        return Field(function, self.n, bounds, yardstick, pointwise, self.resolution, cost)

    @cached_property
    def _frame(self) -> tuple[Array, Array, Array]:
        """The first corner, and the tangents there."""
        origin = np.array(0.0), np.array(0.0)
        return self.map.position(*origin), *self.map.tangents(*origin)

    def _box(self, low: Array, high: Array) -> tuple[Array, Array]:
        first, second = (np.column_stack(self.reference(*corner.T)) for corner in (low, high))
        return self.map.box(np.minimum(first, second), np.maximum(first, second))
