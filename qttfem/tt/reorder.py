"""From z-order to row-by-row order, to measure what z-order saves."""

import numpy as np

from qttfem.tt.linalg import split
from qttfem.tt.train import Train

NEGLIGIBLE = 1e-14


def row_by_row(matrix: Train, d: int) -> Train:
    """A matrix whose first d cores are in z-order, with a core for each digit of i and then each of j."""
    cores = []
    for core in matrix.cores[:d]:
        # (a, j·i, j'·i', b) → (a, i, i')·(j, j', b)
        digits = core.reshape(len(core), 2, 2, 2, 2, -1).transpose(0, 2, 4, 1, 3, 5)
        cores += _halved(digits)
    train = Train([*cores, *matrix.cores[d:]])
    for digit in range(1, d):
        for k in reversed(range(digit, 2 * digit)):  # Move this digit of i past the finer digits of j.
            cores = train.orthogonalised(k).cores
            cores[k : k + 2] = _halved(np.tensordot(cores[k], cores[k + 1], 1).transpose(0, 3, 4, 1, 2, 5))
            train = Train(cores)
    return train


def _halved(pair: np.ndarray) -> list[np.ndarray]:
    """Two cores of modes (2, 2) from their product (a, 2, 2, 2, 2, b)."""
    first, second = split(pair.reshape(4 * len(pair), -1), NEGLIGIBLE * float(np.linalg.norm(pair)))
    return [first.reshape(len(pair), 2, 2, -1), second.reshape(len(second), 2, 2, -1)]
