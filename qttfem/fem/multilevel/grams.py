"""The form a(u, v), summed over the digits on either side of a core.

The matrix of a in the hierarchical basis is never formed. Instead there is, for each index κ of the element
matrices' bond, a Gram matrix of the states of `transfer`: L on the coarse side and R on the fine side. With
K the element matrices' core, and W the transfers of trial functions and W̃ of test functions,

    L′[κ′] = Σ_z Σ_κ K[κ, z, κ′]·W_zᵀ·L[κ]·W_z,        R[κ] = Σ_z Σ_κ′ K[κ, z, κ′]·W_z·R′[κ′]·W̃_zᵀ.

Both have the shape (patches, κ, trial states, test states).
"""

import numpy as np

from qttfem.fem.multilevel.hats import BILINEAR
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.system import System
from qttfem.tt.linalg import Array


def coarsest(system: System) -> Array:
    """L before the first core."""
    unused = BILINEAR - system.bilinear
    starts = []
    for family, scales in zip(system.space.families, system.space.scales, strict=True):
        # A vertex's hat is there from the start, and the others get their heights on their own levels.
        height = scales[0, family.train, None] if family.carries == 0 else 1
        starts.append((height * family.start[:, :, unused:]).reshape(system.patches, -1))
    start = np.concatenate(starts, axis=1).astype(system.dtype)
    return start[:, None, :, None] * start[:, None, None, :]


def finest(system: System) -> Array:
    """R after the last core: the element matrices themselves."""
    return system.elements.last.astype(system.dtype)


def next_coarse(system: System, k: int, gram: Array, cores: Cores) -> Array:
    """L after level k, from L before it."""
    mixing = system.elements.cores[k].astype(system.dtype).transpose(0, 3, 2, 1)  # patch, κ′, z, κ
    _, next_rank, _, rank = mixing.shape
    before, after = (system.level(k).numbering(cores, axis, fine=False).size for axis in (1, 3))
    result = np.empty((system.patches, next_rank, after, after), system.dtype)

    def advance(batch: slice) -> None:
        transfer = system.level(k, batch).coarse(cores)
        count = len(gram[batch])
        stacked = gram[batch].reshape(count, 1, rank * before, before)
        half = np.empty((count, rank, before, after), system.dtype)
        by_child = np.empty((count, 4, rank, after, after), system.dtype)
        for z in range(4):
            transfer.down(z, stacked.mT, out=half.reshape(count, 1, -1, after).mT)
            transfer.down(z, half, out=by_child[:, z])
        flat = result[batch].reshape(count, next_rank, -1)
        np.matmul(
            mixing[batch].reshape(count, next_rank, -1), by_child.reshape(count, 4 * rank, -1), out=flat
        )

    system.each(advance, system.batches(rank * after**2))
    return result


def for_children(system: System, k: int, gram: Array, batch: slice) -> Array:
    """Σ_κ′ K[κ, z, κ′]·R′[κ′] for the R′ after level k, as (patches, z, κ, trial states, test states)."""
    mixing = system.elements.cores[k][batch].astype(system.dtype).swapaxes(1, 2)
    count, _, rank, next_rank = mixing.shape
    mixed = mixing.reshape(count, -1, next_rank) @ gram[batch].reshape(count, next_rank, -1)
    return mixed.reshape(count, 4, rank, *gram.shape[2:])


def next_fine(system: System, k: int, grams: list[Array], bases: list[Cores]) -> list[Array]:
    """R before level k, from R after it, for each of the test `bases`. The first is the trial basis too."""
    rank = system.elements.ranks[k]
    sizes = [system.level(k).numbering(cores, 1, fine=True).size for cores in bases]
    results = [np.zeros((system.patches, rank, sizes[0], size), system.dtype) for size in sizes]

    def advance(batch: slice) -> None:
        transfers = [system.level(k, batch).fine(cores) for cores in bases]
        for test, gram, result in zip(transfers, grams, results, strict=True):
            by_child = for_children(system, k, gram, batch)
            count = len(by_child)
            transposed = np.zeros((count, rank, test.rows, sizes[0]), system.dtype)
            for z in range(4):
                half = np.zeros((count, rank, sizes[0], test.columns), system.dtype)
                test.add_up(z, transfers[0].add_up(z, by_child[:, z], half).mT, transposed)
            result[batch] = transposed.mT

    system.each(advance, system.batches(rank * sizes[0] ** 2))
    return results
