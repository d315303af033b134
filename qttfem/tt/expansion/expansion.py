"""A function on the unit interval or square as a train of any depth."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.rounding import Accuracy, Sweep
from qttfem.tt.linalg import Array


@dataclass(eq=False)
class Expansion:
    """A function with c components on [0, 1]^n, as dyadic cores followed by polynomials on the last cells.

    The cores come coarsest first, with shape (r, 2^n, r') and the digit z = i + 2j. Each bond index stands
    for a function on the unit cell, and `tail`, a stack of `legendre`, holds those of the last bond. On
    creation the train is rounded to `accuracy`, which leaves the cores left-orthonormal in the mean, with
    each bond sorted by falling singular value. Deeper cores follow from the tail when they are asked for.

    The train holds the function in units in which one accuracy suits every component, and `mixing`, of
    shape (c, the tail's components), turns those into the caller's. In its own units, `peak` is the largest
    value seen and `misfit` estimates the train's mean absolute error. `trouble` says what could not be
    resolved, if anything, and `place` where, in [0, 1]^n.
    """

    cores: list[Array]
    tail: Array
    accuracy: Accuracy
    mixing: Array
    peak: float = 1.0
    misfit: float = 0.0
    relative_misfit: float = 0.0
    trouble: str = ""
    place: tuple[float, ...] | None = None
    _deeper: list[tuple[Array, Array]] = field(init=False, repr=False, default_factory=list)

    def __post_init__(self) -> None:
        self._sweep = Sweep(self.accuracy)
        self.cores, tail = self._sweep.round(self.cores, self.tail)
        self.tail = legendre.trimmed(tail, self._sweep.negligible)

    @classmethod
    def constant(cls, values: Array | list[float], n: int) -> Expansion:
        """The function with the same components everywhere."""
        return cls([], np.ones((n + 2) * [1]), Accuracy(0.0, 1.0), np.reshape(values, (-1, 1)))

    @property
    def n(self) -> int:
        return self.tail.ndim - 2

    @property
    def is_constant(self) -> bool:
        return not self.cores and self.tail.shape[-1] == 1

    @property
    def error(self) -> float:
        """An estimate from above of the mean absolute error."""
        own = self.misfit + self._dropped * self.accuracy.scale
        return own * float(np.linalg.norm(self.mixing, 2))

    @property
    def relative_error(self) -> float:
        """The same, as a share of the field's yardstick at each point."""
        return self.relative_misfit + self._dropped

    @property
    def _dropped(self) -> float:
        """The share of the scale that the deeper cores may drop."""
        return self.accuracy.eps if self.tail.shape[-1] > 1 else 0.0

    @cached_property
    def norm(self) -> float:
        """The root mean square."""
        return float(np.linalg.norm(self._mixed(self.tail)))

    def rounded(self, eps: float) -> Expansion:
        """Smaller ranks, within `eps` times the accuracy's scale, which is at most the root mean square."""
        if eps <= self.accuracy.eps or self.is_constant:
            return self
        accuracy = replace(self.accuracy, eps=eps)
        misfit, relative = self.misfit + accuracy.allowed, self.relative_misfit + eps
        return replace(self, accuracy=accuracy, misfit=misfit, relative_misfit=relative)

    def moments(self, d: int, degree: int) -> tuple[list[Array], Array]:
        """d cores, and the means (r, c, degree + 1[, degree + 1]) over a level-d cell of each bond function
        times the orthonormal Legendre polynomials. The cores are shared, and must not be written to."""
        cores, tail = self._down_to(d)
        last = legendre.resized(tail, degree + 1)
        if len(cores) > d:
            for core in cores[d:][::-1]:
                last = legendre.parent(np.tensordot(core, last, 1))
            cores, last = Sweep(self.accuracy).round(cores[:d], last)
        return cores, self._mixed(last)

    def oscillation(self, d: int) -> float:
        """The root mean square of the function less its means on the cells of level d."""
        cores, tail = self._down_to(d)
        flat = self._mixed(tail).reshape(len(tail), len(self.mixing), -1)
        means, square = flat[:, :, 0], np.square(flat[:, :, 1:]).sum()
        for core in cores[d:][::-1]:
            pieces = core @ means
            means = pieces.mean(axis=1)
            square += np.square(pieces - means[:, None]).sum() / 2**self.n
        return math.sqrt(square)

    def surpluses(self, d: int) -> tuple[list[Array], list[Array]]:
        """For n = c = 1: d cores, and for each level k < d the vector of f(½) − (f(0) + f(1))/2 over the
        functions f of the bond before core k."""
        cores, _ = self._down_to(d)
        vectors = []
        ends = self._at(self.tail, [0, 1])
        for core in self.cores[::-1]:
            left, right = core[:, 0] @ ends, core[:, 1] @ ends
            vectors.append((left[:, 1] - left[:, 0] + right[:, 0] - right[:, 1]) / 2)
            ends = np.column_stack([left[:, 0], right[:, 1]])
        vectors.reverse()
        for level in range(len(self.cores), d):
            curved = self._down_to(level)[1].copy()
            curved[..., :2] = 0  # A straight line has no surplus, and would only add round-off.
            vectors.append(self._at(curved, [0, 0.5, 1]) @ [-0.5, 1, -0.5])
        return cores[:d], vectors[:d]

    @property
    def ends(self) -> tuple[float, float]:
        """For n = c = 1: f(0) and f(1)."""
        first, last = self(np.array([[0.0], [1.0]]))[:, 0]
        return float(first), float(last)

    def __call__(self, points: Array) -> Array:
        """The values (point, c) at points (point, n)."""
        rows = np.ones((len(points), 1))
        for core in self.cores:
            bits = points >= 0.5
            points = 2 * points - bits
            digits = bits @ 2 ** np.arange(self.n)
            before, rows = rows, np.empty((len(points), core.shape[-1]))
            for digit in range(2**self.n):
                chosen = digits == digit
                rows[chosen] = before[chosen] @ core[:, digit]
        values = legendre.products(points, self.tail.shape[-1])
        bonds = values @ self.tail.reshape(-1, values.shape[1]).T
        return np.einsum("pr,prc->pc", rows, bonds.reshape(len(points), *self.tail.shape[:2])) @ self.mixing.T

    def _at(self, stack: Array, points: list[float]) -> Array:
        return self._mixed(stack)[:, 0] @ legendre.basis(np.array(points), stack.shape[-1]).T

    def _mixed(self, stack: Array) -> Array:
        mixed = self.mixing @ stack.reshape(*stack.shape[:2], -1)
        return mixed.reshape(len(stack), -1, *stack.shape[2:])

    def _down_to(self, d: int) -> tuple[list[Array], Array]:
        """At least d cores, and the polynomials after them."""
        count = max(d - len(self.cores), 0)
        while len(self._deeper) < count:
            self._deeper.append(self._continued(self._deeper[-1][1] if self._deeper else self.tail))
        cores = self.cores + [core for core, _ in self._deeper[:count]]
        return cores, self._deeper[count - 1][1] if count else self.tail

    def _continued(self, tail: Array) -> tuple[Array, Array]:
        """The next core, and the polynomials after it."""
        if tail.shape[-1] == 1:
            return np.eye(len(tail))[:, None].repeat(2**self.n, axis=1), tail
        pieces = legendre.children(tail)
        short = legendre.trimmed(pieces.reshape(-1, *tail.shape[1:]), self._sweep.negligible)
        return self._sweep.cut(short.reshape(*pieces.shape[:2], *short.shape[1:]))
