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

from qttfem.fem.multilevel.hats import ADDING_CARRIES, RESTRICTIONS
from qttfem.fem.multilevel.local_operator import Operator
from qttfem.fem.multilevel.space import Cores
from qttfem.geometry.plane import Indices
from qttfem.tt.linalg import Array

MOST_DENSE = 300


class Preconditioner:
    def __init__(self, operator: Operator) -> None:
        system, bilinear = operator.system, operator.system.bilinear
        self.operator, rank = operator, system.leading[operator.level.k]
        self.coarse, self.fine = operator.coarse[:, :rank], operator.fine[:, :, :rank]
        self.children = self.fine[..., :bilinear, :bilinear]
        """The element matrices of a cell's children, for each κ."""
        factors = [self._kronecker_factors(f) for f, family in enumerate(operator.families) if family.carries]
        self.weights = [along_bond for along_bond, _ in factors]
        """For each family with surpluses, the matrices in α."""
        self.inverses = [tuple(map(np.linalg.inv, pair)) for pair in factors]
        restrictions = RESTRICTIONS[:, None, -bilinear:, -bilinear:].astype(system.dtype)
        self.solve_bilinear = _BilinearSolver(
            operator, (restrictions @ self.children @ restrictions.mT).sum(axis=1)
        )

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
        return result

    def _kronecker_factors(self, f: int) -> tuple[Array, Array]:
        """For each train: the matrix in α, near the identity for even data, and the matrix in β."""
        operator, family = self.operator, self.operator.families[f]
        rows, columns = operator.rows.of_carry[f], operator.trial.of_carry[f]
        rank, width = operator.rows.widths[f], operator.trial.widths[f]
        patches, slots = family.train.shape
        # The coarse side is taken from each slot's first carry, and the fine side from the hats it has whole.
        coarse = np.stack([self.coarse[:, :, own, own] for own, *_ in rows], axis=1)  # patch, slot, κ, α, α
        fine = np.zeros((*coarse.shape[:3], width, width))
        for slot, (z, _, _, target) in family.moves:
            if target < ADDING_CARRIES:
                fine[:, slot] += self.fine[:, z, :, columns[slot][target], columns[slot][target]]
        bilinear, shift = operator.level.bilinear, operator.system.conditioning.shifts[f][:, None, None]
        new_hat = operator.tables[f].reshape(patches, slots, 4, bilinear, -1, family.digits)[
            ..., bilinear, -1
        ]
        hat_energies = np.einsum("pszg,pzkgh,pszh->psk", new_hat, self.children, new_hat)
        along_bond = family.total(np.einsum("psk,pskab->psab", hat_energies, coarse)) + shift * np.eye(rank)
        details = family.total(np.einsum("pskaa,pskbc->psbc", coarse, fine)) / family.digits
        along_details = np.zeros((family.count, 1 + width, 1 + width))
        along_details[:, 0, 0] = 1
        along_details[:, 1:, 1:] = details / np.einsum("taa->t", along_bond)[:, None, None]
        return along_bond, along_details + shift * np.eye(1 + width)


class _BilinearSolver:
    """Eliminates each patch's interior, and factorises what is left on the sides and vertices."""

    def __init__(self, operator: Operator, bilinear_gram: Array) -> None:
        matrices = _patch_matrices(operator, bilinear_gram)
        inner, shifts = operator.rows.widths[0], operator.system.conditioning.shifts
        self.inner_inverse = np.linalg.inv(
            matrices[:, :inner, :inner] + shifts[0][:, None, None] * np.eye(inner)
        )
        self.extension = self.inner_inverse @ matrices[:, :inner, inner:]
        complements = matrices[:, inner:, inner:] - matrices[:, inner:, :inner] @ self.extension
        self.places, self.count = _outer_places(operator)
        outer_shifts = np.concatenate([*map(np.repeat, shifts, operator.rows.widths)])[
            len(matrices) * inner :
        ]
        self.solve_outer = _factorised(complements, self.places, outer_shifts)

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
    blocks = [
        np.arange(place.start, place.stop).reshape(len(family.hats), -1, width)[:, :bilinear].swapaxes(0, 1)
        for family, place, width in zip(operator.families, rows.of_family, rows.widths, strict=True)
    ]
    states = np.hstack([block.reshape(bilinear, -1) for block in blocks])
    count = states.shape[1]
    chosen = operator.coarse[:, :rank].take(states.ravel(), axis=2).reshape(patches, rank * bilinear, -1)
    half = (bilinear_gram.reshape(patches, -1, bilinear).mT @ chosen).reshape(patches, bilinear, count, -1)
    return sum(
        (half[:, g].take(states[g], axis=2) for g in range(bilinear)), np.zeros((patches, count, count))
    )


def _outer_places(operator: Operator) -> tuple[Indices, int]:
    """Where each patch's sides and vertices lie among all. Empty and given ones get the place after."""
    families, ranks = operator.families[1:], operator.rows.widths[1:]
    count = sum(family.count * rank for family, rank in zip(families, ranks, strict=True))
    places, start = [np.zeros((operator.system.patches, 0), dtype=np.intp)], 0
    for family, rank, given in zip(families, ranks, operator.system.given[1:], strict=True):
        free = (family.train >= 0) & ~given[family.train]
        place = np.where(free[..., None], start + rank * family.train[..., None] + np.arange(rank), count)
        places.append(place.reshape(len(place), -1))
        start += family.count * rank
    return np.hstack(places), count


def _factorised(matrices: Array, places: Indices, shifts: Array) -> Callable[[Array], Array]:
    """A solver for the sum of the patches' matrices, with `shifts` added to its diagonal."""
    count = len(shifts)
    if count == 0:
        return np.asarray
    if count <= MOST_DENSE:
        flat = (count + 1) * places[:, :, None] + places[:, None, :]
        whole = np.bincount(flat.ravel(), matrices.ravel(), (count + 1) ** 2).reshape(count + 1, -1)
        return partial(np.matmul, np.linalg.inv(whole[:-1, :-1] + np.diag(shifts)))
    rows, columns = (each.ravel() for each in np.broadcast_arrays(places[:, :, None], places[:, None, :]))
    kept = (rows < count) & (columns < count)
    sparse = scipy.sparse.csc_array((matrices.ravel()[kept], (rows[kept], columns[kept])), (count, count))
    shifted = sparse + scipy.sparse.diags_array(shifts, format="csc")
    return scipy.sparse.linalg.splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve
