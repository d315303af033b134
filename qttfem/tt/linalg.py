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
    """Thin QR factors of an (m, n) matrix.

    LAPACK's recursive `geqrt` works in matrix products throughout, and is several times faster than `geqrf`
    on the tall, narrow matrices that cores unfold to.
    """
    size = min(matrix.shape)
    reflectors, blocks, _ = lapack.dgeqrt(min(size, 32), matrix)
    identity = np.eye(len(matrix), size, order="F")
    orthonormal, _ = lapack.dgemqrt(reflectors[:, :size], blocks, identity, overwrite_c=True)
    return orthonormal, reflectors[:size] * _upper(size, matrix.shape[1])


@lru_cache(maxsize=256)
def _upper(rows: int, columns: int) -> NDArray[np.bool_]:
    return ~np.tri(rows, columns, -1, dtype=bool)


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
    try:
        return np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:
        return scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")


def split(matrix: Array, error: float) -> tuple[Array, Array]:
    """Factors (U, Uᵀ·matrix) of the least rank, at least 1, within `error` in the Frobenius norm."""
    left, values, _ = svd(matrix)
    tails = np.sqrt(np.cumsum(values[::-1] ** 2))
    rank = max(1, int(np.count_nonzero(tails > error)))
    # Projecting, where σ·Vᵀ would do, keeps the SVD's round-off from passing for rank near 1e-14.
    return left[:, :rank], left[:, :rank].T @ matrix
