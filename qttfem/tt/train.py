"""Tensor-train vectors and matrices, with their arithmetic and rounding."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qttfem.tt.linalg import Array, qr, split


class Train:
    """A vector or a matrix in the TT format. Operations return new trains and round only when asked."""

    def __init__(self, cores: Iterable[ArrayLike]) -> None:
        self.cores: list[Array] = [np.asarray(core, dtype=float) for core in cores]
        if [core.shape[0] for core in self.cores] + [1] != [1] + [core.shape[-1] for core in self.cores]:
            raise ValueError(f"cores of shapes {[core.shape for core in self.cores]} do not form a train")

    @classmethod
    def product(cls, factors: Iterable[ArrayLike]) -> Train:
        """The rank-one train of the given vectors or matrices, fastest digit first."""
        return cls(np.asarray(factor)[None, ..., None] for factor in factors)

    @classmethod
    def from_dense(cls, dense: Array, modes: Sequence[tuple[int, ...]], eps: float = 0.0) -> Train:
        """TT-SVD of a vector or matrix to a relative `eps`. `modes` gives each core's (n,) or (n, m)."""
        digits = dense.reshape([mode[axis] for axis in range(dense.ndim) for mode in modes[::-1]])
        order = [(axis + 1) * len(modes) - 1 - k for k in range(len(modes)) for axis in range(dense.ndim)]
        rest = digits.transpose(order).reshape(1, -1)
        error = eps * float(np.linalg.norm(rest)) / math.sqrt(max(len(modes) - 1, 1))
        cores = []
        for mode in modes[:-1]:
            basis, rest = split(rest.reshape(len(rest) * math.prod(mode), -1), error)
            cores.append(basis.reshape(-1, *mode, len(rest)))
        return cls([*cores, rest.reshape(-1, *modes[-1], 1)])

    def __len__(self) -> int:
        return len(self.cores)

    @property
    def modes(self) -> list[tuple[int, ...]]:
        return [core.shape[1:-1] for core in self.cores]

    @property
    def is_matrix(self) -> bool:
        return self.cores[0].ndim == 4

    @property
    def ranks(self) -> list[int]:
        """The ranks between neighbouring cores."""
        return [core.shape[0] for core in self.cores[1:]]

    @property
    def erank(self) -> float:
        """The one rank r that would need the same storage: r·n₁ + r²·Σ n_k + r·n_d, with n·m for a matrix."""
        if len(self) == 1:
            return 1.0
        sizes = [math.prod(mode) for mode in self.modes]
        storage = sum(core.size for core in self.cores)
        ends, middle = sizes[0] + sizes[-1], sum(sizes[1:-1])
        return 2 * storage / (ends + math.sqrt(ends**2 + 4 * middle * storage))

    def full(self) -> Array:
        """The dense vector or matrix. For small trains only."""
        dense = np.ones((1, 1, 1))
        for core in self.cores:
            block = core.reshape(*core.shape[:2], -1, core.shape[-1])
            # (row, column, a)·(a, i, j, b) → (i·row, j·column, b)
            dense = np.tensordot(dense, block, 1).transpose(2, 0, 3, 1, 4)
            dense = dense.reshape(dense.shape[0] * dense.shape[1], -1, core.shape[-1])
        return dense[:, :, 0] if self.is_matrix else dense[:, 0, 0]

    def entries(self, digits: NDArray[np.integer]) -> Array:
        """A vector's entries at `digits`, of shape (points, cores)."""
        values = np.ones((len(digits), 1))
        for core, digit in zip(self.cores, digits.T, strict=True):
            every = (values @ core.reshape(len(core), -1)).reshape(len(digits), *core.shape[1:])
            values = every[np.arange(len(digits)), digit]
        return values[:, 0]

    def __add__(self, other: Train) -> Train:
        return add([self, other])

    def __sub__(self, other: Train) -> Train:
        return add([self, -1.0 * other])

    def __rmul__(self, factor: float) -> Train:
        return Train([factor * self.cores[0], *self.cores[1:]])

    def __mul__(self, other: Train) -> Train:
        """The element-wise product of two vectors."""
        return self.diag() @ other

    def __matmul__(self, other: Train) -> Train:
        """A matrix times a vector or a matrix."""
        cores = []
        for mine, theirs in zip(self.cores, other.cores, strict=True):
            (a, i, j, b), (c, _, *columns, e) = mine.shape, theirs.shape
            core = mine.swapaxes(2, 3).reshape(-1, j) @ theirs.reshape(c, j, -1)  # c, a·i·b, columns·e
            core = core.reshape(c, a, i, b, -1, e).transpose(1, 0, 2, 4, 3, 5)
            cores.append(core.reshape(a * c, i, *columns, b * e))
        return Train(cores)

    @property
    def T(self) -> Train:
        return Train(core.transpose(0, 2, 1, 3) for core in self.cores)

    def diag(self) -> Train:
        """The diagonal matrix of a vector."""
        return Train(core[:, :, None, :] * np.eye(core.shape[1])[:, :, None] for core in self.cores)

    def mirrored(self) -> Train:
        """The train with its cores in the opposite order. It shares their memory."""
        return Train(core.swapaxes(0, -1) for core in self.cores[::-1])

    def dot(self, other: Train) -> float:
        overlap = np.ones((1, 1))
        for mine, theirs in zip(self.cores, other.cores, strict=True):
            overlap = unfold(mine).T @ unfold(absorb(overlap, theirs))
        return float(overlap[0, 0])

    def norm(self) -> float:
        """The Frobenius norm, through QR, so that a small difference of large trains keeps its digits."""
        return float(np.linalg.norm(self.orthogonalised().cores[0]))

    def pruned(self) -> Train:
        """The same train without the states that only exact zeros lead to, or lead on from."""
        linked = [core.any(axis=tuple(range(1, core.ndim - 1))) for core in self.cores]
        alive = [np.ones(1, dtype=bool)]
        for links in linked:
            alive.append(alive[-1] @ links)
        for k in reversed(range(len(linked))):
            alive[k] &= linked[k] @ alive[k + 1]
        if not alive[0].any():
            return Train.product(np.zeros(mode) for mode in self.modes)
        return Train(core[alive[k]][..., alive[k + 1]] for k, core in enumerate(self.cores))

    def orthogonalised(self, centre: int = 0) -> Train:
        """The same train, with orthonormal columns in the cores before `centre` and rows in those after."""
        cores = list(self.cores)
        for k in range(centre):
            basis, rest = qr(unfold(cores[k]))
            cores[k], cores[k + 1] = basis.reshape(*cores[k].shape[:-1], -1), absorb(rest, cores[k + 1])
        for k in range(len(cores) - 1, centre, -1):
            basis, rest = qr(cores[k].reshape(len(cores[k]), -1).T)
            cores[k] = basis.T.reshape(-1, *cores[k].shape[1:])
            cores[k - 1] = (unfold(cores[k - 1]) @ rest.T).reshape(*cores[k - 1].shape[:-1], -1)
        return Train(cores)

    def round(self, eps: float = 0.0, error: float = 0.0) -> Train:
        """A train of small ranks within max(eps·‖self‖, error) of this one, in the Frobenius norm."""
        cores = self.orthogonalised().cores
        each = max(eps * float(np.linalg.norm(cores[0])), error) / math.sqrt(max(len(cores) - 1, 1))
        for k in range(len(cores) - 1):
            basis, rest = split(unfold(cores[k]), each)
            cores[k], cores[k + 1] = basis.reshape(*cores[k].shape[:-1], -1), absorb(rest, cores[k + 1])
        return Train(cores)

    def round_sparse(self, eps: float) -> Train:
        """`round`, on just the digits at which a core is not zero. The others stay exactly zero."""
        used = [core.any(axis=(0, -1)) | (not core.any()) for core in self.cores]
        compact = Train(core[:, digits] for core, digits in zip(self.cores, used, strict=True)).round(eps)
        cores = []
        for small, digits in zip(compact.cores, used, strict=True):
            cores.append(np.zeros((len(small), *digits.shape, small.shape[-1])))
            cores[-1][:, digits] = small
        return Train(cores)


def unfold(core: Array) -> Array:
    """A core as a matrix whose columns are its right rank."""
    return core.reshape(-1, core.shape[-1])


def absorb(matrix: Array, core: Array) -> Array:
    """Multiply a matrix into a core's left rank."""
    return (matrix @ core.reshape(len(core), -1)).reshape(len(matrix), *core.shape[1:])


def add(trains: Sequence[Train]) -> Train:
    """The sum of trains with equal modes. Their ranks add."""
    if any(train.modes != trains[0].modes for train in trains):
        raise ValueError("trains with different modes cannot be added")
    cores = []
    for parts in zip(*(train.cores for train in trains), strict=True):
        core = np.zeros((sum(map(len, parts)), *parts[0].shape[1:-1], sum(p.shape[-1] for p in parts)))
        left = right = 0
        for part in parts:
            core[left : left + len(part), ..., right : right + part.shape[-1]] = part
            left, right = left + len(part), right + part.shape[-1]
        cores.append(core)
    cores[0] = cores[0].sum(axis=0, keepdims=True)
    cores[-1] = cores[-1].sum(axis=-1, keepdims=True)
    return Train(cores)
