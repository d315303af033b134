"""A preconditioner for a local problem.

The entries (α, y = 0, β = 0) of the cores make up the part of u that is bilinear on the level's cells. That
part couples all patches and all coarser levels, so it is solved for exactly. On each train's other entries
the operator is near a Kronecker product of a matrix in α and one in β.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from qttfem.fem.multilevel.hats import RESTRICTIONS
from qttfem.fem.multilevel.local import Operator
from qttfem.fem.multilevel.space import Cores
from qttfem.geometry.plane import Indices
from qttfem.tt.linalg import Array

SHIFT = 1e-3
"""Added to the diagonal, as some entries of the trains belong to no hat. A hat has unit energy."""
MOST_DENSE = 300


class Preconditioner:
    def __init__(self, operator: Operator, rank: int) -> None:
        """Only the leading `rank` indices κ are used."""
        self.operator, self.rank = operator, rank
        self.free = [~given[:, None, None, None] for given in operator.system.given]
        bilinear = operator.system.bilinear
        self.children = operator.fine[:, :, :rank, :bilinear, :bilinear]
        """The element matrices of a cell's children, for each κ."""
        self.weights, self.inverses = [], []
        for f, family in enumerate(operator.families):
            if family.carries:
                along_bond, along_details = self._kronecker_factors(f)
                self.weights.append(along_bond)
                self.inverses.append((np.linalg.inv(along_bond), np.linalg.inv(along_details)))
        restrictions = RESTRICTIONS[:, None, -bilinear:, -bilinear:].astype(self.children.dtype)
        parent = (restrictions @ self.children @ restrictions.mT).sum(axis=1)
        self.solve_bilinear = _BilinearSolver(operator, parent)

    def __call__(self, residual: Cores) -> Cores:
        result = [np.empty_like(core) for core in residual]
        for (along_bond, along_details), core, out in zip(self.inverses, residual, result, strict=False):
            trains, rank, _, columns = core.shape
            halfway = (along_bond @ core.reshape(trains, rank, -1)).reshape(trains, -1, columns)
            np.matmul(halfway, along_details, out=out.reshape(halfway.shape))
        for out, part in zip(
            result, self.solve_bilinear([core[:, :, 0, 0] for core in residual]), strict=True
        ):
            out[:, :, 0, 0] = part
        return [out * free for out, free in zip(result, self.free, strict=True)]

    def _kronecker_factors(self, f: int) -> tuple[Array, Array]:
        """For each train: the matrix in α, near the identity for even data, and the matrix in β."""
        operator, family = self.operator, self.operator.families[f]
        rank, width = operator.rows.ranks[f], operator.trial.widths[f]
        along_bond = np.zeros((*family.train.shape, rank, rank))
        along_details = np.zeros((*family.train.shape, width, width))
        for slot, hats in enumerate(family.hats):
            own = operator.rows.of_carry(f, slot, 0)
            coarse = operator.coarse[:, : self.rank, own, own]
            places = [
                (move.child, operator.trial.of_carry(f, slot, move.target))
                for move in hats.moves
                if move.target < 3  # The carries that take hats away again are left out.
            ]
            fine = sum(operator.fine[:, z, : self.rank, place, place] for z, place in places) / family.digits
            hat = self._hat_energies(f, slot)
            along_bond[:, slot] = np.einsum("pk,pkab->pab", hat, coarse)
            along_details[:, slot] = np.einsum("pkaa,pkbc->pbc", coarse, fine) / rank
        along_bond, along_details = family.total(along_bond), family.total(along_details)
        along_bond += SHIFT * np.eye(rank)
        whole = np.zeros((family.count, 1 + width, 1 + width))
        whole[:, 0, 0] = 1
        whole[:, 1:, 1:] = along_details / np.einsum("taa->t", along_bond)[:, None, None] * rank
        return along_bond, whole + SHIFT * np.eye(1 + width)

    def _hat_energies(self, f: int, slot: int) -> Array:
        """For each patch and κ, the children's element matrices on the hat of the last digit."""
        operator = self.operator
        bilinear = operator.system.bilinear
        states = operator.families[f].to_bilinear[slot, 4, :, -1, -bilinear:]  # z, g
        heights = operator.heights[f][:, slot, -1]
        return heights**2 * np.einsum("zg,pzkgh,zh->pk", states, self.children, states)


class _BilinearSolver:
    """Eliminates each patch's interior, and factorises what is left on the sides and vertices."""

    def __init__(self, operator: Operator, bilinear_gram: Array) -> None:
        matrices = _patch_matrices(operator, bilinear_gram)
        inner = operator.rows.ranks[0]
        self.inner_inverse = np.linalg.inv(matrices[:, :inner, :inner] + SHIFT * np.eye(inner))
        self.extension = self.inner_inverse @ matrices[:, :inner, inner:]
        complements = matrices[:, inner:, inner:] - matrices[:, inner:, :inner] @ self.extension
        self.places, self.count = _outer_places(operator)
        self.solve_outer = _factorised(complements, self.places, self.count)

    def __call__(self, parts: list[Array]) -> list[Array]:
        inner, *outer = parts
        result = self.inner_inverse @ inner[..., None]
        if not outer:
            return [result[..., 0]]
        passed_on = np.bincount(
            self.places.ravel(), (inner[:, None] @ self.extension).ravel(), self.count + 1
        )
        right = np.concatenate([part.ravel() for part in outer]) - passed_on[:-1]
        solved = np.append(self.solve_outer(right), 0)
        result -= self.extension @ solved[self.places][..., None]
        starts = [0, outer[0].size]
        return [result[..., 0]] + [
            solved[start : start + part.size].reshape(part.shape)
            for start, part in zip(starts, outer, strict=False)
        ]


def _patch_matrices(operator: Operator, bilinear_gram: Array) -> Array:
    """Each patch's matrix on (family, slot, α)."""
    rows, (patches, rank, bilinear, _) = operator.rows, bilinear_gram.shape
    every = np.arange(rows.size)
    states = np.hstack(
        [
            every[rows.of_states(f, slot, 0, bilinear)].reshape(bilinear, -1)
            for f, family in enumerate(operator.families)
            for slot in range(len(family.hats))
        ]
    )
    count = states.shape[1]
    chosen = operator.coarse[:, :rank].take(states.ravel(), axis=2).reshape(patches, rank * bilinear, -1)
    half = (bilinear_gram.reshape(patches, -1, bilinear).mT @ chosen).reshape(patches, bilinear, count, -1)
    return sum(
        (half[:, g].take(states[g], axis=2) for g in range(bilinear)), np.zeros((patches, count, count))
    )


def _outer_places(operator: Operator) -> tuple[Indices, int]:
    """Where each patch's sides and vertices lie among all. Empty and given ones get the place after."""
    families, ranks = operator.families[1:], operator.rows.ranks[1:]
    count = sum(family.count * rank for family, rank in zip(families, ranks, strict=True))
    places, start = [np.zeros((operator.system.patches, 0), dtype=np.intp)], 0
    for family, rank, given in zip(families, ranks, operator.system.given[1:], strict=True):
        free = (family.train >= 0) & ~given[family.train]
        place = np.where(free[..., None], start + rank * family.train[..., None] + np.arange(rank), count)
        places.append(place.reshape(len(place), -1))
        start += family.count * rank
    return np.hstack(places), count


def _factorised(matrices: Array, places: Indices, count: int) -> Callable[[Array], Array]:
    """A solver for the sum of the patches' matrices."""
    if count == 0:
        return np.asarray
    if count <= MOST_DENSE:
        flat = (count + 1) * places[:, :, None] + places[:, None, :]
        whole = np.bincount(flat.ravel(), matrices.ravel(), (count + 1) ** 2).reshape(count + 1, -1)
        return partial(np.matmul, np.linalg.inv(whole[:-1, :-1] + SHIFT * np.eye(count)))
    rows, columns = (each.ravel() for each in np.broadcast_arrays(places[:, :, None], places[:, None, :]))
    kept = (rows < count) & (columns < count)
    sparse = scipy.sparse.csc_array((matrices.ravel()[kept], (rows[kept], columns[kept])), (count, count))
    shifted = sparse + SHIFT * scipy.sparse.eye_array(count, format="csc")
    return scipy.sparse.linalg.splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve
