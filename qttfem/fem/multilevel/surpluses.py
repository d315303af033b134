"""The unknowns: trains of hierarchical surpluses, and how they are rounded.

Cores come coarsest first. In the *fine form*, index 0 of every bond stands for "no finer node": row 0 of each
core but the first is 1 at digit 0 and column 0, and zero elsewhere. The other rows are orthonormal.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from qttfem.fem.multilevel.space import Cores, Family
from qttfem.tt.linalg import Array

type Surpluses = list[Cores]
"""Each level's cores."""


def zero(families: Sequence[Family]) -> Surpluses:
    """The function 0 on one level."""
    return [[np.zeros((family.count, 1, family.digits, 1)) for family in families]]


def deepened(surpluses: Surpluses, d: int) -> Surpluses:
    """The same function on d levels, with no surplus on the new ones."""
    nothing_finer = [np.zeros((len(core), 1, core.shape[2], 1)) for core in surpluses[0]]
    for core in nothing_finer:
        core[:, 0, 0, 0] = 1
    return surpluses + [nothing_finer] * (d - len(surpluses))


def leading_columns(matrices: Array, loss: Array, most: int) -> Array:
    """Orthonormal columns (trains, m, rank) that lose at most `loss` (trains,) of each squared norm.

    All trains get the rank that the neediest one asks for, from 1 up to `most`.
    """
    if matrices.shape[1] == 1:
        return np.ones((len(matrices), 1, 1))
    columns, values, _ = np.linalg.svd(matrices, full_matrices=False)
    tails = np.cumsum(values[:, ::-1] ** 2, axis=1)
    rank = int((tails > loss[:, None]).sum(axis=1).max())
    return columns[:, :, : min(max(rank, 1), most)]


def absorb(matrices: Array, cores: Array) -> Array:
    """Multiply matrices (trains, a, r) into the left rank of cores (trains, r, n, r′)."""
    trains, rank, digits, _ = cores.shape
    return (matrices @ cores.reshape(trains, rank, -1)).reshape(trains, matrices.shape[1], digits, -1)


def coarse_form(surpluses: Surpluses) -> Surpluses:
    """The same trains, with orthonormal columns in all cores but the last."""
    levels = [list(cores) for cores in surpluses]
    for cores, finer in pairwise(levels):
        for f, core in enumerate(cores):
            columns, rest = np.linalg.qr(core.reshape(len(core), -1, core.shape[3]))
            cores[f], finer[f] = columns.reshape(*core.shape[:3], -1), absorb(rest, finer[f])
    return levels


def fine_form(surpluses: Surpluses, losses: Sequence[Sequence[Array]], most: int) -> Surpluses:
    """Round trains in the coarse form, losing at most `losses` (by bond, family and train)."""
    levels = [list(cores) for cores in surpluses]
    for k in range(len(levels) - 1, 0, -1):
        for f, core in enumerate(levels[k]):
            trains, rank, digits, _ = core.shape
            unfolded = core.reshape(trains, rank, -1)
            finer_nodes = unfolded[:, :, 1:].swapaxes(1, 2)
            details = (
                leading_columns(finer_nodes, losses[k - 1][f], most)
                if digits > 1
                else np.zeros((trains, 0, 0))
            )
            rows = np.zeros((trains, 1 + details.shape[2], unfolded.shape[2]))
            rows[:, 0, 0], rows[:, 1:, 1:] = 1, details.swapaxes(1, 2)
            levels[k][f] = rows.reshape(trains, rows.shape[1], digits, -1)
            levels[k - 1][f] = levels[k - 1][f] @ (unfolded @ rows.swapaxes(1, 2))[:, None]
    return levels
