"""Writing many rows as combinations of a few of them."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from qttfem.tt.expansion.field import Indices
from qttfem.tt.linalg import Array, qr

FLOOR = 4e-15
"""No row is matched more closely than this share of its length, or round-off would pass for rank."""


class Skeleton(NamedTuple):
    """rows ≈ weights @ rows[chosen]. `excess` is the worst error over the allowed one, or 1 if less."""

    chosen: Indices
    weights: Array
    excess: float


def skeleton(rows: Array, allowed: Array, most: int) -> Skeleton:
    """Choose up to `most` rows, so that every row is within its `allowed` distance of their span.

    This is QR with pivoting, in matrix products: a pivoted Cholesky factor of the Gram matrix names the
    pivots for the next six digits, and the rest is projected off them.
    """
    units = np.maximum(allowed, FLOOR * np.linalg.norm(rows, axis=1))[:, None]
    scaled = rows / units
    rest, live = scaled, np.arange(len(rows))
    chosen = np.zeros(0, dtype=np.int64)
    while True:
        squares = np.einsum("ij,ij->i", rest, rest)
        worst = float(squares.max(initial=1))
        if worst <= 1 or len(chosen) >= min(most, rows.shape[1]):
            break
        rest, live = rest[squares > 1], live[squares > 1]
        _, order, rank, _ = lapack.dpstrf(rest @ rest.T, tol=max(1.0, 1e-12 * worst))
        pivots = order[: min(max(rank, 1), most - len(chosen), rows.shape[1] - len(chosen))] - 1
        chosen = np.append(chosen, live[pivots])
        basis, _ = qr(rest[pivots].T)
        rest = rest - (rest @ basis) @ basis.T
        rest[pivots] = 0
    if not len(chosen):
        return Skeleton(chosen, np.zeros((len(rows), 0)), 1.0)
    basis, triangle = np.linalg.qr(scaled[chosen].T)
    weights = blas.dtrsm(1.0, triangle, basis.T @ scaled.T).T * units / units[chosen].T
    weights[chosen] = np.eye(len(chosen))
    return Skeleton(chosen, weights, worst**0.5)
