"""A solution's surpluses with all that is needed to evaluate them, at a cost that is linear in the depth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qttfem.fem.multilevel.hats import BILINEAR, shapes, slopes
from qttfem.fem.multilevel.space import Family, Space
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.fem.multilevel.transfer import FineTransfer, Level
from qttfem.geometry.plane import Indices, Points
from qttfem.tt.linalg import Array
from qttfem.tt.train import Train


@dataclass(frozen=True, eq=False)
class Field:
    families: list[Family]
    surpluses: Surpluses
    """In the fine form, over hats of height 1."""
    parent: Indices
    boxes: Points
    """The pieces that the trains belong to, as in `Pieces`."""
    offset: float = 0.0
    """A constant that is added to u."""

    @classmethod
    def from_scaled(cls, space: Space, u: Surpluses, parent: Indices, boxes: Points) -> "Field":
        plain = [[core.copy() for core in cores] for cores in u]
        for f, scales in enumerate(space.heights):
            for cores, heights in zip(plain, scales, strict=False):
                cores[f][:, :, 1:, 0] *= heights[:, None, None]
            if space.families[f].carries == 0:
                plain[0][f] *= scales[0, :, None, None, None]
        return cls(space.families, plain, parent, boxes)

    @property
    def d(self) -> int:
        return len(self.surpluses)

    def interior_trains(self) -> list[Train]:
        """Each piece's train of surpluses, finest scale first."""
        return [Train(cores[0][m] for cores in self.surpluses).mirrored() for m in range(len(self.parent))]

    def on_patch(self, m: int, s: Array, t: Array) -> Array:
        """(u, ∂u/∂s, ∂u/∂t) at points of patch m's unit square."""
        points, result = np.column_stack([s, t]), np.full((len(s), 3), np.nan)
        for piece in np.flatnonzero(self.parent == m).tolist():
            low, high = self.boxes[piece]
            inside = ((low <= points) & (points <= high)).all(axis=1)
            result[inside] = self._on_piece(piece, (points[inside] - low) / (high - low)) / [1, *(high - low)]
        return result

    @cached_property
    def _transfers(self) -> list[FineTransfer]:
        space = Space(self.families, [np.ones((self.d, family.count)) for family in self.families])
        levels = enumerate(self.surpluses)
        return [FineTransfer(Level(space, k, BILINEAR, float), cores, first=k == 0) for k, cores in levels]

    def _on_piece(self, piece: int, points: Array) -> Array:
        """Follow each point's cell down the levels, with u on that cell as a vector of fine-side states."""
        start = np.concatenate([family.start[piece].ravel() for family in self.families])
        states = np.repeat(start[:, None], len(points), axis=1)
        for transfer in self._transfers:
            upper = points >= 0.5
            points, child = 2 * points - upper, upper @ [1, 2]
            before, states = states, np.empty((transfer.columns.size, len(points)))
            for z in np.unique(child):
                states[:, child == z] = transfer.down(z, piece, before[:, child == z])
        value = self.offset + np.einsum("pg,gp->p", shapes(*points.T), states)
        return np.column_stack([value, 2.0**self.d * np.einsum("pag,gp->pa", slopes(*points.T), states)])
