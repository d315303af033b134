"""Block matrices and vectors whose blocks are trains, and their one-train form."""

import math
from collections.abc import Sequence

import numpy as np

from qttfem.tt.linalg import split
from qttfem.tt.train import Train, absorb, unfold

Blocks = dict[tuple[int, int], Train]
"""The nonzero blocks of a square matrix, by (block row, block column)."""


def stack(trains: Sequence[Train], eps: float) -> Train:
    """One train, within a relative `eps`, whose extra last core chooses among `trains`.

    The trains' right parts are orthogonal to each other once the choice is appended, so a single sweep of
    SVDs rounds their sum, which is never formed.
    """
    parts = [train.orthogonalised().cores for train in trains]
    error = eps * math.hypot(*(float(np.linalg.norm(part[0])) for part in parts)) / math.sqrt(len(parts[0]))
    carried = [np.ones((1, 1))] * len(parts)
    cores = []
    for row in zip(*parts, strict=True):
        merged = np.concatenate([absorb(*pair) for pair in zip(carried, row, strict=True)], axis=-1)
        basis, rest = split(unfold(merged), error)
        cores.append(basis.reshape(*merged.shape[:-1], -1))
        carried = np.split(rest, np.cumsum([core.shape[-1] for core in row[:-1]]), axis=1)
    choice = np.hstack(carried)
    return Train([*cores, choice.reshape(*choice.shape, *[1] * (cores[0].ndim - 2))])


def unstack(train: Train) -> list[Train]:
    """The vectors among which a train's last core chooses."""
    *cores, last, choice = train.cores
    return [Train([*cores, last @ choice[:, m]]) for m in range(choice.shape[1])]


def stack_matrix(blocks: Blocks, eps: float) -> Train:
    """Σ e_m·e_pᵀ ⊗ blocks[m, p] as one train, whose last core takes the block index.

    Each block row is joined first, which keeps the SVDs small.
    """
    count = 1 + max(m for m, _ in blocks)
    rows = []
    for m in range(count):
        columns = [p for row, p in blocks if row == m]
        *cores, choice = stack([blocks[m, p] for p in columns], eps).cores
        rows.append(Train([*cores, np.eye(count)[:, columns] @ choice[..., 0]]))
    *cores, column, row = stack([_as_vector(train) for train in rows], eps).cores
    last = np.einsum("apb,bm->amp", column, row[:, :, 0])[..., None]
    modes = next(iter(blocks.values())).modes
    return Train([*(c.reshape(len(c), *mode, -1) for c, mode in zip(cores, modes, strict=True)), last])


def _as_vector(train: Train) -> Train:
    return Train(core.reshape(len(core), -1, core.shape[-1]) for core in train.cores)


def dot(first: Sequence[Train], second: Sequence[Train]) -> float:
    """The inner product of two block vectors."""
    return sum(a.dot(b) for a, b in zip(first, second, strict=True))
