"""The small system for one core of every block's train, with all other cores held fixed.

A core is unfolded to a matrix (left rank·digit, right rank), and each block of the operator acts on it as a
sum of Kronecker products. No such sum is ever expanded: a solve costs rank³, not rank⁶.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate

import numpy as np
import scipy.linalg
from scipy.linalg import blas, lapack

from qttfem.tt.linalg import Array, svd
from qttfem.tt.sliced import HalfOperator

COARSE_RANK = 12
MAX_COARSE_SIZE = 1500
MAX_ITERATIONS = 300
LONG_SOLVE = 3
SINGLE_ERROR = 0.03
ENOUGH, MOST_SLACK = 3e-3, 1000
"""A solve may leave this part of what it gained, up to so many tolerances: the next cores see it again."""


class Block:
    """Σ_β left[β] ⊗ right[β], for a half-operator `left` and the interface `right` (β, e, c) beyond it."""

    def __init__(self, left: HalfOperator, right: Array) -> None:
        self.left, self.right = left, right
        by_test = np.ascontiguousarray(right.transpose(2, 0, 1))
        self._double = [
            (s.i, s.j, part.reshape(-1, left.a), by_test.take(s.beta, axis=1).reshape(-1, right.shape[1]))
            for s, part in left.parts
        ]

    def add_product(self, core: Array, total: Array) -> None:
        """Add the block times `core` (j, e, b) to `total` (i, c, a)."""
        c = total.shape[1]
        for i, j, left, right in self._double if core.dtype == np.float64 else self._single:
            total[i] += right.dot(core[j]).reshape(c, -1).dot(left)  # (c·β, e)·(e, b), then (c, β·b)·(β·b, a)

    @cached_property
    def _single(self) -> list[tuple[int, int, np.ndarray, np.ndarray]]:
        return [
            (i, j, left.astype(np.float32), right.astype(np.float32)) for i, j, left, right in self._double
        ]

    @cached_property
    def metric(self) -> "Metric":
        """The one Kronecker product with the same partial traces as this block, which must be diagonal."""
        a, (_, digits, _, beta) = self.left.a, self.left.core.shape
        left, left_traces = np.zeros((a, digits, a, digits)), np.zeros(beta)
        right_traces = self.right.trace(axis1=1, axis2=2)
        for s, part in self.left.parts:
            left[:, s.j, :, s.i] = (right_traces[s.beta] @ part.reshape(len(part), -1)).reshape(a, a)
            if s.i == s.j:
                left_traces[s.beta] += part.trace(axis1=1, axis2=2)
        square = left.reshape(a * digits, -1)
        return Metric(square, np.tensordot(left_traces, self.right, 1) / np.trace(square))


class Metric:
    """The norm ‖Lᵀ·X·R‖ of the product (L·Lᵀ) ⊗ (R·Rᵀ): a cheap stand-in for the energy norm of a core X."""

    def __init__(self, left: Array, right: Array) -> None:
        self.left, self.right = np.linalg.cholesky(left), np.linalg.cholesky(right)
        self.left_inverse = lapack.dtrtri(self.left, lower=True)[0]
        self.right_inverse = lapack.dtrtri(self.right, lower=True)[0]
        self._inverses = self.left_inverse.T @ self.left_inverse, self.right_inverse.T @ self.right_inverse

    def weighted(self, core: Array) -> Array:
        return self.left.T @ core @ self.right

    def solve(self, residual: Array) -> Array:
        return self._inverses[0] @ residual @ self._inverses[1]


class LocalSystem:
    """The coupled system for one core of each train. It must be symmetric and positive definite."""

    def __init__(self, blocks: dict[tuple[int, int], Block]) -> None:
        self.blocks = blocks
        self.metrics = [block.metric for (m, p), block in sorted(blocks.items()) if m == p]
        self._digits = blocks[0, 0].left.core.shape[1]
        self._shapes = [(len(metric.left), len(metric.right)) for metric in self.metrics]
        self._slices = _slices([math.prod(shape) for shape in self._shapes])

    def parts(self, vector: Array) -> list[Array]:
        """Views of a flat vector as one unfolded core for each train."""
        return [vector[part].reshape(shape) for part, shape in zip(self._slices, self._shapes, strict=True)]

    def times(self, vector: Array, precision: type[np.floating] = np.float64) -> Array:
        scale = np.abs(vector).max() or 1.0  # Single precision has little range, and domains have any size.
        cores = [
            core.reshape(-1, self._digits, core.shape[1]).transpose(1, 2, 0).astype(precision, order="C")
            for core in self.parts(vector / scale)
        ]
        totals = [np.zeros_like(core) for core in cores]
        for (m, p), block in self.blocks.items():
            block.add_product(cores[p], totals[m])
        return scale * np.concatenate([t.transpose(2, 0, 1) for t in totals], axis=None, dtype=float)

    def solve(self, rhs: list[Array], guess: list[Array], eps: float) -> tuple[list[Array], float]:
        """Preconditioned conjugate gradients. Returns the cores, and the fall in the squared energy error.

        Each step lowers that error by a known amount, and the sum over the latest steps estimates what is
        left (Hestenes and Stiefel). The iteration ends when that is below `eps` times the energy.
        """
        solution, load = np.concatenate(guess, axis=None), np.concatenate(rhs, axis=None)
        start, applied = solution.copy(), self.times(solution)
        residual = load - applied
        energy = float(solution @ (load + residual))
        precondition = self._preconditioner(guess)
        precision: type[np.floating] = np.float64
        direction, previous = np.zeros_like(solution), 1.0
        gains: list[float] = []
        for count in range(MAX_ITERATIONS):
            wanted = eps * (energy + sum(gains))
            tolerance = max(wanted, min(ENOUGH * sum(gains), MOST_SLACK * wanted))
            if count >= 3 and sum(gains[-max(3, count // 4) :]) <= tolerance:
                break
            step = precondition(residual)
            size = float(residual @ step)
            if size <= 0.01 * tolerance:
                break
            direction, previous = step + size / previous * direction, size
            if count == LONG_SOLVE:
                # Smooth vectors lose digits to cancellation. If the guess keeps enough in single precision,
                # the steps are found in it, twice as fast. The residual that they reduce stays a double one.
                lost = self.times(start, np.float32) - applied
                if lost @ precondition(lost) < SINGLE_ERROR**2 * energy:
                    precision = np.float32
            image = self.times(direction, precision)
            curvature = float(direction @ image)
            if not curvature > 0:
                raise np.linalg.LinAlgError("the local system is not positive definite")
            solution += size / curvature * direction
            residual -= size / curvature * image
            gains.append(size / curvature * size)
        return self.parts(solution), sum(gains)

    def _preconditioner(self, cores: list[Array]) -> Callable[[Array], Array]:
        """The metric's inverse on each train, plus an exact solve on a small coarse space.

        The metric suits rough errors. It overrates those that are smooth across cells and patches, and the
        leading singular vectors of the present cores span these well.
        """
        rank = min(COARSE_RANK, max(1, math.isqrt(MAX_COARSE_SIZE // len(cores))))
        bases = [(left[:, :rank], right[:rank].T) for left, _, right in map(svd, cores)]
        slices = _slices([left.shape[1] ** 2 for left, _ in bases])
        coarse = np.zeros((slices[-1].stop,) * 2)
        for (m, p), block in self.blocks.items():
            if m <= p:
                left = block.left.project(bases[m][0], bases[p][0])
                right = bases[p][1].T @ block.right @ bases[m][1]
                entries = np.tensordot(left, right, (0, 0)).transpose(1, 3, 0, 2)  # b, a, e, c → a, c, b, e
                coarse[slices[m], slices[p]] = entries.reshape(len(entries) ** 2, -1)
        factor = scipy.linalg.cholesky(coarse.T, lower=True, overwrite_a=True, check_finite=False)

        def precondition(vector: Array) -> Array:
            residuals = self.parts(vector)
            small = [left.T @ r @ right for (left, right), r in zip(bases, residuals, strict=True)]
            solved = blas.dtrsv(factor, np.concatenate(small, axis=None), lower=True)
            solved = blas.dtrsv(factor, solved, lower=True, trans=1)  # Twice `trsv` is faster than `potrs`.
            steps = [
                metric.solve(r) + left @ solved[part].reshape(left.shape[1], -1) @ right.T
                for metric, r, (left, right), part in zip(self.metrics, residuals, bases, slices, strict=True)
            ]
            return np.concatenate(steps, axis=None)

        return precondition


def _slices(sizes: list[int]) -> list[slice]:
    return [slice(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
