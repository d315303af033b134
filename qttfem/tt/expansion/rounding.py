"""Rounding a train from its coarse end, in the mean square or on every cell."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from qttfem.tt.linalg import Array, qr, svd

ROUND_OFF = 3e-16
"""Singular values below this share of the largest are noise."""
_SHARE = 1 / 6
"""The share of the whole error that one level may use. The errors of the levels add in squares."""


@dataclass(frozen=True)
class Accuracy:
    """An error of eps·scale: in the mean square, or if `pointwise`, on every cell however small."""

    eps: float
    scale: float
    pointwise: bool = False

    @property
    def allowed(self) -> float:
        return self.eps * self.scale


class Sweep:
    """Cuts off one core after another, each left-orthonormal in the mean and sorted by singular value.

    A feature that few cells have has a small singular value, but a large coefficient on those cells. For
    pointwise accuracy the sweep therefore follows the cells on which each bond index has its largest
    coefficient, and measures the error there. `rank` is that of the bond at which it starts.
    """

    def __init__(self, accuracy: Accuracy, rank: int = 1) -> None:
        self._allowed = _SHARE * accuracy.allowed
        self._followed = np.eye(rank) if accuracy.pointwise else None  # cell, bond index
        self.negligible = self._allowed / 4
        """A change of a bond function by this much is felt on no cell."""

    def cut(self, pieces: Array) -> tuple[Array, Array]:
        """Factor (r, digit, …), whose last axes are orthonormal coordinates, into a core and (r', …)."""
        rank, digits = pieces.shape[:2]
        matrix = pieces.reshape(rank * digits, -1)
        left, values = _left_singular(matrix, self.negligible)
        kept = max(1, int((values > ROUND_OFF * values[0]).sum()))
        left, values = left[:, :kept], values[:kept]
        if self._followed is None:
            dropped = np.hypot.accumulate(values[::-1]) / math.sqrt(digits)
        else:
            cells = (self._followed @ left.reshape(rank, -1)).reshape(-1, kept)
            dropped = np.sqrt(np.square(cells * values)[:, ::-1].cumsum(axis=1).max(axis=0))
        kept = max(1, kept - int(dropped.searchsorted(self._allowed, "right")))
        if self._followed is not None:
            extremes = np.concatenate([cells.argmax(axis=0)[:kept], cells.argmin(axis=0)[:kept]])
            self._followed = math.sqrt(digits) * cells[extremes, :kept]
            self.negligible = self._allowed / (4 * np.abs(self._followed).max())
        core = math.sqrt(digits) * left[:, :kept]
        rest = core.T @ matrix / digits
        return core.reshape(rank, digits, kept), rest.reshape(kept, *pieces.shape[2:])

    def round(self, cores: list[Array], tail: Array) -> tuple[list[Array], Array]:
        """Round a whole train. The last axes of `tail` are orthonormal coordinates."""
        if not cores:
            return [], tail
        ends, weights = qr(tail.reshape(len(tail), -1).T)
        orthonormal = []
        for core in cores[::-1]:
            rank, digits, _ = core.shape
            columns, weights = qr((core.reshape(rank * digits, -1) @ weights.T).reshape(rank, -1).T)
            orthonormal.append(math.sqrt(digits) * columns.T)
            weights = weights / math.sqrt(digits)
        rounded, rest = [], weights.T
        for rows in orthonormal[::-1]:
            core, rest = self.cut((rest @ rows).reshape(len(rest), digits, -1))
            rounded.append(core)
        return rounded, (rest @ ends.T).reshape(-1, *tail.shape[1:])


def _left_singular(matrix: Array, negligible: float) -> tuple[Array, Array]:
    """U and σ of the thin SVD, perhaps without the part whose σ is `negligible`.

    The children of polynomials have a rank far below their number, and QR with pivoting finds that out in a
    fraction of the time of an SVD.
    """
    outer = None
    if min(matrix.shape) > 10 and len(matrix) < 200:
        reflectors, _, scales, _, _ = lapack.dgeqp3(matrix)
        pivots = np.abs(reflectors.diagonal())
        rank = max(1, np.count_nonzero(pivots > max(negligible, ROUND_OFF * pivots[0] / 4)))
        outer, matrix = lapack.dorgqr(reflectors[:, :rank], scales[:rank])[0], _upper(reflectors[:rank])
    if matrix.shape[1] > max(2 * len(matrix), 100):
        matrix = _upper(lapack.dgeqrt(min(len(matrix), 16), matrix.T)[0][: len(matrix)]).T
    left, values, _ = svd(matrix)
    return (left if outer is None else outer @ left), values


def _upper(matrix: Array) -> Array:
    return matrix * (np.arange(len(matrix))[:, None] <= np.arange(matrix.shape[1]))
