"""How much energy each hat has, and how much less a combination of hats may have.

With hats of unit energy and an even coefficient, the squared norm of a residual is about the error that it
stands for. Two things spoil that. The coefficient may be *soft*: far below its mean size in some place or
direction of a patch. And a whole part of the domain may be held only loosely, as a good conductor inside a
poor one is. Such a part moves with its vertices, so their matrix is inverted exactly.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

from qttfem.fem.multilevel.boundary import DEEPEST
from qttfem.fem.multilevel.data import PatchData, SideData
from qttfem.fem.multilevel.hats import BILINEAR
from qttfem.fem.multilevel.space import Cores, Family
from qttfem.geometry.topology import Side
from qttfem.tt.expansion import Expansion
from qttfem.tt.linalg import Array

EVEN_ENOUGH = 4.0
"""Up to this softness, which any distorted patch has, the error estimate's safety factor covers it."""
SHIFT, LEAST_SHIFT = 2e-3, 1e-13
"""The damping of a train's corrections: as a part of its softest mode's energy, and at least."""
USUAL_LOOSENESS = 20.0
"""Of the vertices' matrix, on a few dozen patches."""
LOOSEST = 1e-15
"""Round-off hides any smaller eigenvalue of the vertices' matrix."""


def hat_energies(
    family: Family, coefficients: Array, patches: Sequence[PatchData], sides: Mapping[Side, SideData]
) -> Array:
    """About a(v, v) for each train's hats of height 1, if the patches had these constant `coefficients`.

    The result has the shape (levels, trains).
    """
    width = 0.5 ** (np.arange(DEEPEST) + (family.digits > 1))
    mass = np.array([_norm(patch.mass) for patch in patches])
    on_one_cell = coefficients[:, None] * 2 / 3 + mass[:, None] * width**2 / 9
    by_slot = (
        family.digits * on_one_cell[:, None]
    )  # A hat has as many cells in a patch as its train has digits.
    if family.digits < 4:
        transfer = np.zeros((len(patches), 4))
        for side, data in sides.items():
            transfer[side] = _norm(data.transfer) / 3
        on_two_edges = 2 * transfer if family.digits == 2 else transfer + np.roll(transfer, 1, axis=1)
        by_slot = by_slot + on_two_edges[:, family.places, None] * width
    return family.total(by_slot * (family.train >= 0)[..., None]).T


class VertexMatrix:
    """a(·, ·) on the hats of the vertices at which u is not given."""

    def __init__(self, family: Family, hats: Array, elements: Array, given: NDArray[np.bool_]) -> None:
        """`hats` (patches, slots, 4) are in bilinear states, and `elements` has each whole patch's matrix."""
        hats = hats[..., BILINEAR - elements.shape[-1] :] * ~given[family.train, None]
        entries = hats @ elements @ hats.mT
        trains = np.maximum(family.train, 0)  # An empty slot has only zeros to add.
        rows, columns = np.broadcast_arrays(trains[:, :, None], trains[:, None, :])
        matrix = scipy.sparse.csc_array((entries.ravel(), (rows.ravel(), columns.ravel())))
        matrix += scipy.sparse.diags_array(given + LOOSEST)
        self._solve = scipy.sparse.linalg.splu(matrix.tocsc()).solve
        mode = np.ones(family.count)
        for _ in range(4):
            mode = self._solve(mode / np.linalg.norm(mode))
        self.looseness = float(np.linalg.norm(mode))
        """About the inverse of the least eigenvalue, by inverse iteration."""

    def error(self, residual: Array) -> float:
        """The energy that the vertices would gain by answering this residual."""
        return abs(float(residual @ self._solve(residual)))


class Residual(NamedTuple):
    plain: float
    """Σ (ℓ(v) − a(u, v))² over all hats v."""
    weighted: float
    """The same, with each part raised to the largest error that it may stand for."""

    @property
    def caution(self) -> float:
        return max(1.0, self.weighted / self.plain) if self.plain else 1.0


@dataclass(frozen=True)
class Conditioning:
    softness: list[Array]
    """For each family (trains,): how many times less energy a hat would have with the least coefficient."""
    vertices: VertexMatrix | None
    featureless: bool
    """Whether all data are constant, and u is given on the whole boundary. Then only the patches' shapes make
    them soft, and nothing drives their softest modes. The root of the softness is enough to count."""

    @property
    def worst(self) -> float:
        """How many times the round-off of a residual may be magnified, beyond what is usual."""
        looseness = self.vertices.looseness if self.vertices else 0.0
        softness = max(float(each.max()) for each in self.softness)
        return max(softness**self._power, looseness / USUAL_LOOSENESS)

    @property
    def _power(self) -> float:
        return 0.5 if self.featureless else 1.0

    @cached_property
    def shifts(self) -> list[Array]:
        """For each family (trains,). Without them, round-off would grow in entries that belong to no hat."""
        shifts = [SHIFT / each for each in self.softness]
        if self.vertices:
            shifts[-1] = np.minimum(shifts[-1], SHIFT * USUAL_LOOSENESS / self.vertices.looseness)
        return [np.maximum(each, LEAST_SHIFT) for each in shifts]

    def measured(self, residual: Cores) -> Residual:
        """The norms of a residual, given its entries on the coarsest level."""
        squares = [np.square(core).sum(axis=(1, 2, 3)) for core in residual]
        plain = float(sum(each.sum() for each in squares))
        cautions = [np.maximum(1, each / EVEN_ENOUGH) ** self._power for each in self.softness]
        weighted = float(sum(map(np.vdot, cautions, squares)))
        return Residual(plain, weighted + (self.vertices.error(residual[-1].ravel()) if self.vertices else 0))


def _norm(data: Expansion | None) -> float:
    return 0.0 if data is None else data.norm
