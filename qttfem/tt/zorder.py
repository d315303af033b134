"""Z-order on a 2^d × 2^d grid: the z-kron product, the meshgrid, and the digits of a node."""

import numpy as np
from numpy.typing import NDArray

from qttfem.tt.linalg import Array
from qttfem.tt.train import Train, absorb


def zkron(along_i: Train, along_j: Train) -> Train:
    """The paper's K ⊘ L: the Kronecker product in z-order. Every digit is (that of K) + n·(that of L)."""
    cores = []
    for first, second in zip(along_i.cores, along_j.cores, strict=True):
        cores.append(np.kron(second, first))  # Kronecker in every axis, with `first` the faster.
    return Train(cores)


def ones(d: int, mode: int = 2) -> Train:
    return Train.product([np.ones(mode)] * d)


def identity(d: int, mode: int = 4) -> Train:
    return Train.product([np.eye(mode)] * d)


def arange(d: int) -> Train:
    """0, 1, …, 2^d − 1, of rank 2."""
    return _digit_sum(d, 0, np.arange(2.0))


def meshgrid(d: int) -> tuple[Train, Train]:
    """The paper's indices (i_z, j_z) of every node, in z-order. `affine` combines them at rank 2."""
    return zkron(arange(d), ones(d)), zkron(ones(d), arange(d))


def affine(d: int, constant: float, per_i: float, per_j: float) -> Train:
    """constant + per_i·i + per_j·j in z-order, of rank 2."""
    return _digit_sum(d, constant, np.array([0, per_i, per_j, per_i + per_j]))


def _digit_sum(d: int, constant: float, values: Array) -> Train:
    """constant + Σ 2^k·values[digit k]. The state is (1, the sum so far)."""
    cores = [np.eye(2)[:, None].repeat(len(values), axis=1) for _ in range(d)]
    for k, core in enumerate(cores):
        core[0, :, 1] = 2.0**k * values
    cores[0] = absorb(np.array([[1, constant]]), cores[0])
    cores[-1] = cores[-1][..., 1:]
    return Train(cores)


def z_digits(i: NDArray[np.integer], j: NDArray[np.integer], d: int) -> NDArray[np.integer]:
    """The digits z_k = i_k + 2·j_k of the nodes (i, j), of shape (nodes, d)."""
    shifts = np.arange(d)
    return (i[:, None] >> shifts & 1) + 2 * (j[:, None] >> shifts & 1)
