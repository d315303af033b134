"""A search of one patch for the cells of a grid in which a source is not smooth.

Boxes are quartered down to single cells. A box is suspect for two reasons: no polynomial fits its samples,
as at a jump, or interval arithmetic allows values beyond them, as at a peak that falls between them. Only a
few hundred boxes are followed on each level, so the cost grows with d and not with 4^d. Where more are
equally suspect, as along a jump, an even selection is followed, with weights that stand for the rest.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from qttfem.geometry.mapping import PatchMap
from qttfem.problem.formula import Formula
from qttfem.tt.interpolate import QUARTERS
from qttfem.tt.linalg import Array

FOLLOWED = 192
"""Boxes on each level, for each reason."""
FUNCTION_BOXES = 64
"""A Python function has no bounds, so it is sampled on this many boxes a side before any is dropped."""

POINTS = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2
"""Where a box is sampled along each side, both ends included."""
_TO_COEFFICIENTS = np.linalg.inv(chebvander(2 * POINTS - 1, 5))
WEIGHTS = np.array([1, 0, -1 / 3, 0, -1 / 15, 0]) @ _TO_COEFFICIENTS
"""Of the Clenshaw–Curtis rule on `POINTS`."""
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Boxes:
    """Squares of one size. Lengths count cells, so that the nodes lie at whole numbers."""

    origins: Array
    """(n, 2)."""
    size: float
    weights: Array
    """(n,): how many boxes each stands for."""

    def points(self, cells: int) -> tuple[Array, Array]:
        """The samples' indices (n, 6, 1) and (n, 1, 6), in the boxes' parts on a grid of `cells` a side."""
        start = self.origins.T[..., None]
        i, j = start + np.minimum(self.size, cells - start) * POINTS
        return i[:, :, None], j[:, None, :]

    def quartered(self, cells: int) -> "Boxes":
        """The quarters that begin inside a grid of `cells` a side."""
        origins = (self.origins[:, None] + self.size / 2 * QUARTERS).reshape(-1, 2)
        inside = (origins < cells).all(axis=1)
        return Boxes(origins[inside], self.size / 2, self.weights.repeat(4)[inside])

    def thinned(self, *suspicions: Array) -> "Boxes":
        """Keep each box with a chance in proportion to its suspicion.

        The lots are multiples of the golden ratio: evenly spread, and never in step with the quartering.
        """
        shares = [FOLLOWED * suspicion / suspicion.sum() for suspicion in suspicions if suspicion.any()]
        chance = np.minimum(sum(shares, np.zeros(len(self.origins))), 1)
        kept = (_GOLDEN * np.arange(len(chance)) + np.log(self.size)) % 1 < chance
        return Boxes(self.origins[kept], self.size, self.weights[kept] / chance[kept])


@dataclass(frozen=True)
class GridSource:
    """A source as a function of real indices (i, j) on a patch's grid, which has `cells` cells a side."""

    source: Formula
    patch: PatchMap
    cells: int

    def __call__(self, i: Array, j: Array) -> Array:
        """The values. Indices beyond the grid are moved onto its sides."""
        x, y = np.moveaxis(self.patch.position(self._reference(i), self._reference(j)), -1, 0)
        return self.source(x, y)

    @property
    def largest_trusted_box(self) -> float:
        """No box that is larger is dropped for looking smooth."""
        return self.cells / (FUNCTION_BOXES if self.source.program is None else 1)

    def excess(self, boxes: Boxes, samples: Array) -> Array:
        """How far beyond each box's samples (n, 6, 6) interval arithmetic lets the source go."""
        corners = self._reference(boxes.origins), self._reference(boxes.origins + boxes.size)
        bounds = self.source.bound(*self.patch.box(*corners))
        if bounds is None:
            return np.zeros(len(samples))
        excess = np.maximum(bounds.high - samples.max(axis=(1, 2)), samples.min(axis=(1, 2)) - bounds.low)
        # Where there is no finite bound, a large one takes its place, so that it leaves room for other boxes.
        finite = np.isfinite(excess)
        largest = max(excess[finite].max(initial=0), np.abs(samples).max()) or 1.0
        return np.where(finite, np.maximum(excess, 0), largest)

    def suspect_cells(self) -> Boxes:
        """The cells that deserve a closer look. A grid of up to 16 cells a side gives all of its cells."""
        boxes = Boxes(np.zeros((1, 2)), float(1 << (self.cells - 1).bit_length()), np.ones(1))
        while boxes.size > 1 and len(boxes.origins):
            if boxes.size <= min(self.cells / 8, self.largest_trusted_box):
                samples = self(*boxes.points(self.cells))
                boxes = boxes.thinned(_misfit(samples), self.excess(boxes, samples))
            boxes = boxes.quartered(self.cells)
        return boxes

    def _reference(self, index: Array) -> Array:
        return np.clip(index / self.cells, 0, 1)


def _misfit(samples: Array) -> Array:
    """Each box's largest Chebyshev coefficient beyond the cubic ones."""
    coefficients = np.abs(_TO_COEFFICIENTS @ samples @ _TO_COEFFICIENTS.T)
    coefficients[:, :4, :4] = 0
    return coefficients.max(axis=(1, 2))
