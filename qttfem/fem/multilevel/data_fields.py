"""Formulas on a patch or along a side, as fields on the unit square or interval."""

from collections.abc import Callable

import numpy as np

from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import length
from qttfem.problem.formula import Formula
from qttfem.tt.expansion import Field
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

    def position(self, *coordinates: Array) -> Array:
        return self.map.position(*self.reference(*coordinates))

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

    def field(
        self,
        function: Callable[..., Array],
        formulas: list[Formula],
        yardstick: Callable[[Array], Array] | None = None,
        pointwise: bool = False,
    ) -> Field:
        return Field(function, self.n, None, yardstick, pointwise)
