"""The dense linear algebra under every train operation."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy.linalg import lapack
from threadpoolctl import ThreadpoolController

Array = NDArray[np.float64]
SMALL = 5000
"""Up to this many entries, much of a factorisation's time goes to calling it, so the plainest call wins."""


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Let BLAS use `count` threads.

    SciPy's wheel brings a second BLAS. It gets one thread, or the two pools would wait on each other's cores.
    """
    libraries = ThreadpoolController()
    scipys = [library["filepath"] for library in libraries.info() if "scipy.libs" in library["filepath"]]
    with libraries.limit(limits=count), libraries.select(filepath=scipys).limit(limits=1):
        yield


def qr(matrix: Array) -> tuple[Array, Array]:
    """Thin factors Q·R, where Q has orthonormal columns. If the matrix is not tall, Q is the identity.

    On large matrices LAPACK's recursive `geqrt`, which works in matrix products throughout, beats `geqrf`.
    """
    rows, columns = matrix.shape
    if rows <= columns:
        return np.eye(rows), matrix
    if matrix.size <= SMALL:
        reflectors, scales, _, _ = lapack.dgeqrf(matrix)
        orthonormal = lapack.dorgqr(reflectors, scales)[0]
    else:
        reflectors, blocks, _ = lapack.dgeqrt(min(columns, 32), matrix)
        identity = np.eye(rows, columns, order="F")
        orthonormal, _ = lapack.dgemqrt(reflectors, blocks, identity, overwrite_c=True)
    return orthonormal, reflectors[:columns] * _upper(columns)


@lru_cache(maxsize=256)
def _upper(size: int) -> NDArray[np.bool_]:
    return ~np.tri(size, k=-1, dtype=bool)


def svd(matrix: Array) -> tuple[Array, Array, Array]:
    """Thin SVD (U, σ, Vᵀ), by the slower and surer driver if the fast one does not converge."""
    rows, columns = matrix.shape
    if rows >= max(2 * columns, 256):
        orthonormal, triangle = qr(matrix)
        left, values, right = svd(triangle)
        return orthonormal @ left, values, right
    if columns >= max(2 * rows, 256):
        right, values, left = svd(matrix.T)
        return left.T, values, right.T
    if matrix.size <= SMALL:
        left, values, right, failed = lapack.dgesdd(matrix, full_matrices=False)
        if not failed:
            return left, values, right
    try:
        return np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:
        return scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")


def split(matrix: Array, error: float) -> tuple[Array, Array]:
    """Factors (U, Uᵀ·matrix) of the least rank, at least 1, within `error` in the Frobenius norm."""
    left, values, _ = svd(matrix)
    tails = np.hypot.accumulate(values[::-1])
    basis = left[:, : max(1, len(tails) - tails.searchsorted(error, "right"))]
    # Projecting, where σ·Vᵀ would do, keeps the SVD's round-off from passing for rank near 1e-14.
    return basis, basis.T @ matrix
