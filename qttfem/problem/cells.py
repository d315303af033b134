"""Rectangles in the unit squares of the patches, and stretches of their sides, to be sampled and halved."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from qttfem.geometry.layout import Layout
from qttfem.geometry.mapping import bilinear
from qttfem.geometry.plane import Indices, Points
from qttfem.geometry.topology import Side

CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], dtype=float)


def scattered(count: int) -> Points:
    """Points (count, 2) spread evenly inside the unit square, on no grid that periodic data could share."""
    plastic = 1.324717957244746
    return (0.5 + np.arange(1, count + 1)[:, None] / [plastic, plastic**2]) % 1


@dataclass(frozen=True, eq=False)
class Cells:
    """n boxes of reference coordinates. A stretch of a side is a box that is flat in one direction."""

    layout: Layout
    patch: Indices
    low: Points
    high: Points

    @classmethod
    def of_patches(cls, layout: Layout, patches: Iterable[int]) -> "Cells":
        patch = np.fromiter(patches, dtype=np.intp)
        return cls(layout, patch, np.zeros((len(patch), 2)), np.ones((len(patch), 2)))

    @classmethod
    def of_sides(cls, layout: Layout, sides: Iterable[Side], trim: float | Points = 0.0) -> "Cells":
        """The sides, less the fraction `trim` at both ends."""
        patch, side = np.array(list(sides), dtype=np.intp).reshape(-1, 2).T
        start, end = CORNERS[side], CORNERS[(side + 1) % 4]
        margin = np.abs(end - start) * np.reshape(trim, (-1, 1))
        return cls(layout, patch, np.minimum(start, end) + margin, np.maximum(start, end) - margin)

    def __len__(self) -> int:
        return len(self.patch)

    def __getitem__(self, chosen: np.ndarray | slice) -> "Cells":
        return Cells(self.layout, self.patch[chosen], self.low[chosen], self.high[chosen])

    def __add__(self, other: "Cells") -> "Cells":
        low, high = np.concatenate([self.low, other.low]), np.concatenate([self.high, other.high])
        return Cells(self.layout, np.concatenate([self.patch, other.patch]), low, high)

    def from_corners(self) -> "Cells":
        """Cut whole patches into quarters, or whole sides into halves, each with (0, 0) at a patch's corner.

        Coordinates resolve a singularity there however close they come, which 1 − s would not. The new cells
        lie in turned copies of the patches, so their layout serves for positions and tangents only.
        """
        turns = (np.arange(4)[:, None] + np.arange(4)) % 4
        patches, bulges = (array[self.patch][:, turns] for array in (self.layout.patches, self.layout.bulges))
        turned = replace(self.layout, patches=patches.reshape(-1, 4, 2), bulges=bulges.reshape(-1, 4))
        touches = ((self.low[:, None] <= CORNERS) & (self.high[:, None] >= CORNERS)).all(axis=2)
        widths = (self.high - self.low) / 2
        high = np.stack([widths, widths[:, ::-1]] * 2, axis=1)[touches]
        return Cells(turned, np.flatnonzero(touches), np.zeros_like(high), high)

    def halved(self, axis: int, at: float | Points = 0.5) -> "Cells":
        """Cut each cell in two along s (axis 0) or t (axis 1), unless it is flat that way."""
        low, high = self.low.copy(), self.high.copy()
        low[:, axis] = high[:, axis] = self.low[:, axis] + at * (self.high - self.low)[:, axis]
        return replace(self, high=high) + replace(self, low=low)[self.low[:, axis] < self.high[:, axis]]

    def refined(self) -> "Cells":
        """Quarter each rectangle, and halve each stretch."""
        return self.halved(0).halved(1)

    def reference(self, fractions: Points) -> Points:
        """The reference coordinates (n, k, 2) of the points that lie at `fractions` (k, 2) of each cell."""
        return self.low[:, None] + (self.high - self.low)[:, None] * fractions

    def points(self, fractions: Points) -> Points:
        """The physical points (n, k, 2) that lie at `fractions` (k, 2) of each cell."""
        reference = self.reference(fractions)
        points = bilinear(self.layout.patches[self.patch, None], reference)
        for m, rows in self._curved():
            points[rows] = self.layout.maps[m].position(reference[rows, :, 0], reference[rows, :, 1])
        return points

    def tangents(self, fractions: Points) -> tuple[Points, Points]:
        """The derivatives (n, k, 2) of `points` by the reference coordinates s and t."""
        reference, corners = self.reference(fractions), self.layout.patches[self.patch, None]
        s, t = reference[..., :1], reference[..., 1:]
        first, second, third, fourth = np.moveaxis(corners, -2, 0)
        twist = (third - fourth) - (second - first)
        along_s, along_t = second - first + t * twist, fourth - first + s * twist
        for m, rows in self._curved():
            along_s[rows], along_t[rows] = self.layout.maps[m].tangents(s[rows, :, 0], t[rows, :, 0])
        return along_s, along_t

    def samples(self, total: int = 512) -> Points:
        """Scattered points (n, k, 2) inside the cells: about `total` in all, and at least four in each."""
        return self.points(scattered(max(4, total // max(len(self), 1))))

    def box(self) -> tuple[Points, Points]:
        """The corners (n, 2) of physical boxes that hold the cells, with room for round-off."""
        corners = bilinear(self.layout.patches[self.patch, None], self.reference(CORNERS))
        low, high = corners.min(axis=1), corners.max(axis=1)
        for m, rows in self._curved():
            low[rows], high[rows] = self.layout.maps[m].box(self.low[rows], self.high[rows])
        return low - 4e-16 * np.abs(low), high + 4e-16 * np.abs(high)

    def _curved(self) -> list[tuple[int, np.ndarray]]:
        curved = self.patch[self.layout.bulges[self.patch].any(axis=1)]
        return [(m, self.patch == m) for m in set(curved.tolist())]
