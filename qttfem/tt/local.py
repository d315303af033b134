"""The small system for one core of every block's train, with all other cores held fixed.

A core is unfolded to a matrix (left rank·digit, right rank), and each block of the operator acts on it as a
sum of Kronecker products. No such sum is ever expanded: a solve costs rank³, not rank⁶.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np
import scipy.linalg
from scipy.linalg import lapack

from qttfem.tt.linalg import Array, svd

COARSE_RANK = 12
MAX_COARSE_SIZE = 1500
MAX_ITERATIONS = 300
LONG_SOLVE = 3
SINGLE_ERROR = 0.03
ENOUGH, MOST_SLACK = 3e-3, 1000
"""A solve may leave this part of what it gained, up to so many tolerances: the next cores see it again."""


def extend(interface: Array, cores: Sequence[Array]) -> Array:
    """Join an interface (a, b, α) and an operator's core (α, i, j, β) to a half-operator (i, a, b·j, β).

    Here a and i belong to the test function, b and j to the trial function. The operator is a sum, so its
    core is block diagonal, and `cores` are the blocks. With i first, BLAS writes this, the largest array of
    a sweep, with no transposition.
    """
    (a, b, _), (_, i, j, _) = interface.shape, cores[0].shape
    rows, columns = (_slices([core.shape[end] for core in cores]) for end in (0, -1))
    joined = np.empty((i, a * b, j, columns[-1].stop))
    for core, alpha, beta in zip(cores, rows, columns, strict=True):
        part = interface.reshape(a * b, -1)[:, alpha]
        np.matmul(part, core.transpose(1, 2, 0, 3), out=joined.swapaxes(1, 2)[..., beta])
    return joined.reshape(i, a, b * j, -1)


def act(half_operator: Array, core: Array) -> Array:
    """Apply a half-operator (i, a, b·j, β) to an unfolded core (b·j, e), giving (a·i, e, β)."""
    i, a, _, beta = half_operator.shape
    result = np.empty((a, i, core.shape[1], beta))
    np.matmul(core.T, half_operator, out=result.swapaxes(0, 1))
    return result.reshape(a * i, -1, beta)


def project(basis: Array, acted: Array) -> Array:
    """Test (a·i, e, β) against the columns of `basis` (a·i, c), giving the next interface (c, e, β)."""
    return (basis.T @ acted.reshape(len(acted), -1)).reshape(-1, *acted.shape[1:])


class Block:
    """Σ_β left[…, β] ⊗ right[…, β], for a half-operator `left` and an interface `right` (c, e, β)."""

    def __init__(self, left: Array, right: Array) -> None:
        self.left, self.right = left, right
        self._left = left.reshape(-1, left.shape[2] * left.shape[3])
        self._right = right.transpose(1, 2, 0).reshape(right.shape[1], -1)

    def __matmul__(self, core: Array) -> Array:
        i, a, *_ = self.left.shape
        left, right = (self._left, self._right) if core.dtype == np.float64 else self._single
        result = left @ (core @ right).reshape(-1, len(self.right))
        return result.reshape(i, a, -1).swapaxes(0, 1).reshape(a * i, -1)

    @cached_property
    def _single(self) -> tuple[np.ndarray, np.ndarray]:
        return self._left.astype(np.float32), self._right.astype(np.float32)

    @cached_property
    def metric(self) -> "Metric":
        """The one Kronecker product with the same partial traces as this block, which must be diagonal."""
        left = (self.left @ np.einsum("ccb->b", self.right)).swapaxes(0, 1)
        left = left.reshape(left.shape[2], -1)
        i, a, _, beta = self.left.shape
        right = self.right @ np.einsum("iaaib->b", self.left.reshape(i, a, a, i, beta))
        return Metric(left, right / np.trace(left))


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
        self._shapes = [(len(metric.left), len(metric.right)) for metric in self.metrics]
        self._slices = _slices([math.prod(shape) for shape in self._shapes])

    def parts(self, vector: Array) -> list[Array]:
        """Views of a flat vector as one unfolded core for each train."""
        return [vector[part].reshape(shape) for part, shape in zip(self._slices, self._shapes, strict=True)]

    def __matmul__(self, vector: Array) -> Array:
        result = np.zeros(len(vector))
        cores, sums = self.parts(vector), self.parts(result)
        for (m, p), block in self.blocks.items():
            sums[m] += block @ cores[p]
        return result

    def _times(self, vector: Array, precision: type[np.floating]) -> Array:
        scale = np.abs(vector).max() or 1.0  # Single precision has little range, and domains have any size.
        return scale * (self @ (vector / scale).astype(precision))

    def solve(self, rhs: list[Array], guess: list[Array], eps: float) -> tuple[list[Array], float]:
        """Preconditioned conjugate gradients. Returns the cores, and the fall in the squared energy error.

        Each step lowers that error by a known amount, and the sum over the latest steps estimates what is
        left (Hestenes and Stiefel). The iteration ends when that is below `eps` times the energy.
        """
        solution, load = np.concatenate(guess, axis=None), np.concatenate(rhs, axis=None)
        start, applied = solution.copy(), self @ solution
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
                lost = self._times(start, np.float32) - applied
                if lost @ precondition(lost) < SINGLE_ERROR**2 * energy:
                    precision = np.float32
            image = self._times(direction, precision)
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
                left = project(bases[m][0], act(block.left, bases[p][0]))
                right = project(bases[m][1], bases[p][1].T @ block.right)
                entries = np.tensordot(left, right, (2, 2)).swapaxes(1, 2)  # (a, b)·(c, e) → (a·c, b·e)
                coarse[slices[m], slices[p]] = entries.reshape(len(left) ** 2, -1)
        factor = scipy.linalg.cholesky(coarse.T, lower=True, overwrite_a=True, check_finite=False)

        def precondition(vector: Array) -> Array:
            residuals = self.parts(vector)
            small = [left.T @ r @ right for (left, right), r in zip(bases, residuals, strict=True)]
            solved, _ = lapack.dpotrs(factor, np.concatenate(small, axis=None), lower=True)
            steps = [
                metric.solve(r) + left @ solved[part].reshape(left.shape[1], -1) @ right.T
                for metric, r, (left, right), part in zip(self.metrics, residuals, bases, slices, strict=True)
            ]
            return np.concatenate(steps, axis=None)

        return precondition


def _slices(sizes: list[int]) -> list[slice]:
    return [slice(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
