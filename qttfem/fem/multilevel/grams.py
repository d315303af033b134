"""The form a(u, v), summed over the digits on either side of a core.

The matrix of a in the hierarchical basis is never formed. Instead there is, for each index κ of the element
matrices' bond, a Gram matrix of the states of `numbering`: L on the coarse side and R on the fine side. With
K the element matrices' core, and W the transfers of trial functions and W̃ of test functions,

    L′[κ′] = Σ_z Σ_κ K[κ, z, κ′]·W_zᵀ·L[κ]·W_z,        R[κ] = Σ_z Σ_κ′ K[κ, z, κ′]·W_z·R′[κ′]·W̃_zᵀ.

Both have the shape (patches, κ, trial states, test states).
"""

import numpy as np

from qttfem.fem.multilevel.hats import BILINEAR
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.system import System
from qttfem.fem.multilevel.transfer import CoarseTransfer, FineTransfer
from qttfem.tt.linalg import Array


def coarsest(system: System) -> Array:
    """L before the first core."""
    unused = BILINEAR - system.bilinear
    starts = [start[:, :, unused:].reshape(system.patches, -1) for start in system.space.starts]
    start = np.concatenate(starts, axis=1).astype(system.dtype)
    return start[:, None, :, None] * start[:, None, None, :]


def finest(system: System) -> Array:
    """R after the last core: the element matrices themselves."""
    return system.elements.last.astype(system.dtype)


def next_coarse(system: System, k: int, gram: Array, cores: Cores) -> Array:
    """L after level k, from L before it."""
    mixing = system.elements.cores[k].astype(system.dtype).transpose(0, 3, 2, 1)  # patch, κ′, z, κ
    transfer = CoarseTransfer(system.level(k), cores)
    before, after = transfer.rows.size, transfer.columns.size
    result = np.zeros((*mixing.shape[:2], after, after), system.dtype)

    def advance(batch: slice) -> None:
        count, rank, next_rank = len(gram[batch]), system.rank(k, batch), system.rank(k + 1, batch)
        half = np.empty((count, rank, after, before), system.dtype)
        by_child = np.empty((count, 4, rank, after, after), system.dtype)
        for z in range(4):
            transfer.down(z, batch, transfer.down(z, batch, gram[batch, :rank], half).mT, by_child[:, z])
        weights = mixing[batch, :next_rank, :, :rank].reshape(count, next_rank, -1)
        flat = result[batch, :next_rank].reshape(count, next_rank, -1)
        np.matmul(weights, by_child.reshape(count, 4 * rank, -1), out=flat)

    system.each(advance, system.batches(gram.shape[1] * after**2))
    return result


def for_children(system: System, k: int, gram: Array, batch: slice) -> Array:
    """Σ_κ′ K[κ, z, κ′]·R′[κ′] for the R′ after level k, as (patches, z, κ, trial states, test states)."""
    rank, next_rank = system.rank(k, batch), system.rank(k + 1, batch)
    mixing = system.elements.cores[k][batch, :rank, :, :next_rank].astype(system.dtype).swapaxes(1, 2)
    count = len(mixing)
    mixed = mixing.reshape(count, -1, next_rank) @ gram[batch, :next_rank].reshape(count, next_rank, -1)
    return mixed.reshape(count, 4, rank, *gram.shape[2:])


def next_fine(system: System, k: int, grams: list[Array], cores: Cores, tests: list[Cores]) -> list[Array]:
    """R before level k, from R after it, for u's `cores` against each of the `tests`."""
    rank = system.elements.ranks[k]
    trial = FineTransfer(system.level(k), cores)
    transfers = [trial if test is cores else FineTransfer(system.level(k), test) for test in tests]
    results = [
        np.zeros((system.patches, rank, trial.rows.size, test.rows.size), system.dtype) for test in transfers
    ]

    def advance(batch: slice) -> None:
        for test, gram, result in zip(transfers, grams, results, strict=True):
            by_child, transposed = for_children(system, k, gram, batch), None
            for z in range(4):
                transposed = test.up(z, batch, trial.up(z, batch, by_child[:, z]).mT, transposed)
            assert transposed is not None
            result[batch, : system.rank(k, batch)] = transposed.mT

    system.each(advance, system.batches(rank * trial.rows.size**2))
    return results
