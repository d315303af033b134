"""Building the cores level by level, as a cross approximation over cells.

Each bond index stands for one actual cell, and every other cell of its level is a combination of these. The
smooth ones come first and are held as polynomials, whose children need no samples. The children of the rough
ones are sampled: those that a polynomial fits join the smooth, and the others are compared at shared points.
"""

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.cells import Cells, is_rare
from qttfem.tt.expansion.comparison import compare, moved_pins
from qttfem.tt.expansion.field import Field, Indices
from qttfem.tt.expansion.search import subdivided
from qttfem.tt.expansion.skeleton import Skeleton, skeleton
from qttfem.tt.linalg import Array

MOST_ROUGH = 256
"""The most rough cells that a level keeps."""
WORK = 2.5e9
"""After this many operations on single numbers the rank is halved. After half as many again, work ends."""
_HOPELESS = 0.3
"""Rough cells that are no closer than this to combinations of the others are given up."""
_FEW = 16
"""When cells are given up, those of a kind with no more than so many go on: they hold another feature."""
_SPARE = 16
"""The shared points suffice for a rank that is so much above the expected one."""
_AT_JUMPS = 768
"""The least number of shared points where cells may differ on slivers alone."""


class Refinement:
    """One pass down the levels. It leaves `cores` and `tail`, and these remarks:

    least, peak
        The least yardstick and the largest value seen.
    crowded
        The centre of a cell at which there were too many rough cells, or None.
    doubt, doubted
        The mean error from features that could not be ruled out, and a place where they may be.
    work
        The array operations on single numbers so far, counted from `work`.
    """

    def __init__(self, field: Field, tol: float, scale: float, pins: Array, depth: int, work: float) -> None:
        self.field, self.tol, self.work = field, tol, work
        self.least, self.peak, self.doubt = scale, 0.0, 0.0
        self.crowded: Array | None = None
        self.doubted: Array | None = None
        self.cores: list[Array] = []
        self._terms = 16 if tol > 1e-9 else 20
        self._rank = 1
        self._allowed = np.zeros(0)  # For each smooth bond index.
        self._gram = np.ones((1, 1))  # Of the rough indices' coefficients, in the mean over the level.

        origins, digits = np.zeros((1, field.n)), 1
        for level in range(depth + 1):
            cells = Cells(field, origins, level, self._terms, self.tol, self.least, pins)
            self.least, self.peak = min(self.least, cells.least), max(self.peak, cells.peak)
            self.work += len(origins) * field.cost * self._terms**field.n
            shares = np.diag(self._gram).repeat(digits) / digits
            self._note_doubt(cells, shares)
            rough = self._rough_columns(cells, shares, level == depth)
            smooth = self._smooth_columns(cells)
            core = np.hstack([smooth, np.zeros((len(smooth), rough.weights.shape[1]))])
            core[-len(origins) :, smooth.shape[1] :] = rough.weights
            self.cores.append(core.reshape(-1, digits, core.shape[1]))
            if not len(rough.chosen):
                break
            blocks = rough.weights.reshape(-1, digits, len(rough.chosen)).swapaxes(0, 1)
            self._gram = np.mean(blocks.swapaxes(1, 2) @ self._gram @ blocks, axis=0)
            pins = moved_pins(cells, rough)
            origins, digits = subdivided(origins[rough.chosen], level + 1), 2**field.n
        root = self.cores.pop(0)[0]  # Level 0 has one cell and no digit.
        if self.cores:
            self.cores[0] = np.tensordot(root, self.cores[0], 1)
        else:
            self.tail: Array = np.tensordot(root, self.tail, 1)

    def _note_doubt(self, cells: Cells, shares: Array) -> None:
        if cells.doubt.any():
            self.doubt += float(shares @ cells.doubt)
            self.doubted = _centre(cells, int(cells.doubt.argmax()))

    def _rough_columns(self, cells: Cells, shares: Array, last: bool) -> Skeleton:
        """Write the rough cells as combinations of a few of them, or give them up."""
        rough = np.flatnonzero(~cells.smooth)
        weight = shares[rough] @ np.minimum(cells.spread[rough], 1e100)
        if len(rough) and self.work > 1.5 * WORK:
            self.crowded, last = _centre(cells, rough[0]), True
        if len(rough) and (last or (weight < self.tol * self.least / 8 and not self.field.is_continuous)):
            cells.settle(rough)
            rough = rough[:0]
        chosen, weights, excess = self._combine(cells, rough)
        if excess > 1:
            self.crowded = _centre(cells, rough[chosen[-1]])
            if self.tol * excess < _HOPELESS:
                self.tol *= excess  # Elsewhere a smaller error than this one would buy nothing.
            else:
                rare = is_rare(cells.kinds[rough], _FEW)
                rare[np.flatnonzero(rare)[4 * _FEW :]] = False
                cells.settle(rough[~rare])
                rough = rough[rare]
                chosen, weights, _ = self._combine(cells, rough)
        columns = np.zeros((len(cells.origins), len(chosen)))
        columns[rough] = weights
        return Skeleton(rough[chosen], columns, 1.0)

    def _combine(self, cells: Cells, rough: Indices) -> Skeleton:
        """The skeleton of the rough cells, from several times as many shared points as it has members."""
        if len(rough) <= 1:
            return Skeleton(np.arange(len(rough)), np.eye(len(rough)), 1.0)
        most = MOST_ROUGH if self.work < WORK else MOST_ROUGH // 2
        expected = min(len(rough), most, self._rank + self._rank // 4 + _SPARE)
        while True:
            count = max(32 * (3 + expected // 12), _AT_JUMPS if cells.kinds[rough].any() else 0)
            result = compare(cells, rough, count, most)
            self.work += len(rough) * count * (self.field.cost + len(rough) / 8)
            self._rank = len(result.chosen)
            if self._rank <= expected + _SPARE or self._rank == len(rough):
                return result
            expected = min(len(rough), most, self._rank * 3 // 2)

    def _smooth_columns(self, cells: Cells) -> Array:
        """Write the children of the smooth cells, and the new smooth ones, as combinations of a few."""
        stack = np.where(cells.smooth.reshape(-1, *(cells.field.n + 1) * [1]), cells.polynomials, 0)
        stack, allowed = legendre.trimmed(stack, cells.allowed / 2), cells.allowed
        if cells.level and len(self.tail):
            older = legendre.children(self.tail).reshape(-1, *self.tail.shape[1:])
            terms = max(older.shape[-1], stack.shape[-1])
            allowed = np.concatenate([self._allowed.repeat(2**self.field.n), allowed])
            stack = np.concatenate([legendre.resized(older, terms), legendre.resized(stack, terms)])
            stack = legendre.trimmed(stack, allowed / 4)
        chosen, weights, _ = skeleton(stack.reshape(len(stack), -1), allowed, len(stack))
        if not len(chosen) and cells.smooth.all():
            chosen, weights = np.zeros(1, dtype=np.int64), np.zeros((len(stack), 1))  # All is zero.
        self.tail, self._allowed = stack[chosen], allowed[chosen]
        return weights


def _centre(cells: Cells, cell: int) -> Array:
    return cells.origins[cell] + 2.0 ** -(cells.level + 1)
