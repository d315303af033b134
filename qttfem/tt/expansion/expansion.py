"""A function on the unit interval or square as a train of any depth."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.chain import Chain
from qttfem.tt.expansion.rounding import Accuracy, Sweep
from qttfem.tt.linalg import Array


@dataclass
class Quality:
    """What is known of a train's error, in its own units.

    `misfit` estimates the mean absolute error, and `relative` the same as a share of the field's yardstick.
    `peak` is the largest value seen. `trouble` and `place` are those of the `Expansion`.
    """

    misfit: float = 0.0
    relative: float = 0.0
    peak: float = 1.0
    trouble: str = ""
    place: tuple[float, ...] | None = None


class Expansion:
    """A function with c components on [0, 1]^n, as dyadic cores followed by polynomials on the last cells.

    `cores` and `tail` are those of a `Chain`. They are rounded to `accuracy`, which leaves the cores
    left-orthonormal in the mean, with each bond sorted by falling singular value. They hold the function in
    units in which one accuracy suits every component. `mixing`, of shape (c, the tail's components), turns
    those into the caller's.
    """

    def __init__(
        self,
        cores: list[Array],
        tail: Array,
        accuracy: Accuracy,
        mixing: Array,
        quality: Quality | None = None,
    ) -> None:
        self.accuracy, self.mixing, self.quality = accuracy, mixing, quality or Quality()
        self.n = tail.ndim - 2
        sweep = Sweep(accuracy)
        self._chain = Chain(*sweep.round(cores, tail), sweep)
        self.cores, self.tail = self._chain.cores, self._chain.tail
        # In a basis that is orthonormal in the mean, one cell of level k feels 2^(k/2) times the round-off.
        # Point values on an interval are therefore taken from the cores as they were given.
        keeps_points = self.n == 1 and cores
        self._points = Chain(cores, tail, Sweep(accuracy, len(tail))) if keeps_points else self._chain

    @classmethod
    def constant(cls, values: Array | list[float], n: int) -> Expansion:
        """The function with the same components everywhere."""
        return cls([], np.ones((n + 2) * [1]), Accuracy(0.0, 1.0), np.reshape(values, (-1, 1)))

    @property
    def is_constant(self) -> bool:
        return not self.cores and self.tail.shape[-1] == 1

    @property
    def error(self) -> float:
        """An estimate from above of the mean absolute error."""
        own = self.quality.misfit + self._dropped * self.accuracy.scale
        return own * float(np.linalg.norm(self.mixing, 2))

    @property
    def relative_error(self) -> float:
        """The same, as a share of the field's yardstick at each point."""
        return self.quality.relative + self._dropped

    @property
    def trouble(self) -> str:
        """A phrase such as "is singular" if the tolerance was missed, and otherwise ""."""
        return self.quality.trouble

    @property
    def place(self) -> tuple[float, ...] | None:
        """Where in [0, 1]^n the trouble is."""
        return self.quality.place

    @cached_property
    def norm(self) -> float:
        """The root mean square."""
        return float(np.linalg.norm(self._mixed(self.tail)))

    @property
    def integral(self) -> float:
        """For c = 1."""
        (core,), means = self.moments(1, 0)
        return float(core[0].mean(axis=0) @ means.ravel())

    def rounded(self, eps: float) -> Expansion:
        """Smaller ranks, within `eps` times the accuracy's scale, which is at most the root mean square."""
        if eps <= self.accuracy.eps or self.is_constant:
            return self
        accuracy, quality = replace(self.accuracy, eps=eps), self.quality
        quality = replace(quality, misfit=quality.misfit + accuracy.allowed, relative=quality.relative + eps)
        return Expansion(self._points.cores, self._points.tail, accuracy, self.mixing, quality)

    def moments(self, d: int, degree: int) -> tuple[list[Array], Array]:
        """d cores, and the means (r, c, degree + 1[, degree + 1]) over a level-d cell of each bond function
        times the orthonormal Legendre polynomials. The cores are shared, and must not be written to."""
        cores, tail = self._chain.down_to(d)
        last = legendre.resized(tail, degree + 1)
        if len(cores) > d:
            for core in cores[d:][::-1]:
                last = legendre.parent(np.tensordot(core, last, 1))
            cores, last = Sweep(self.accuracy).round(cores[:d], last)
        return cores, self._mixed(last)

    def oscillation(self, d: int) -> float:
        """The root mean square of the function less its means on the cells of level d."""
        cores, tail = self._chain.down_to(d)
        flat = self._mixed(tail).reshape(len(tail), len(self.mixing), -1)
        means, square = flat[:, :, 0], np.square(flat[:, :, 1:]).sum()
        for core in cores[d:][::-1]:
            pieces = core @ means
            means = pieces.mean(axis=1)
            square += np.square(pieces - means[:, None]).sum() / 2**self.n
        return math.sqrt(square)

    def surpluses(self, d: int) -> tuple[list[Array], list[Array]]:
        """For n = c = 1: d cores, and for each level k < d the vector of f(½) − (f(0) + f(1))/2 over the
        functions f of the bond before core k. These cores need not be orthonormal."""
        return self._points.down_to(d)[0][:d], [self.mixing[0, 0] * v for v in self._points.surpluses(d)]

    @property
    def ends(self) -> tuple[float, float]:
        """For n = c = 1: f(0) and f(1)."""
        first, last = self(np.array([[0.0], [1.0]]))[:, 0]
        return float(first), float(last)

    def __call__(self, points: Array) -> Array:
        """The values (point, c) at points (point, n)."""
        return self._points(points) @ self.mixing.T

    def own_values(self, points: Array) -> Array:
        """The rounded train's values at points, before mixing."""
        return self._chain(points)

    @property
    def _dropped(self) -> float:
        """The share of the scale that the deeper cores may drop."""
        return self.accuracy.eps if self.tail.shape[-1] > 1 else 0.0

    def _mixed(self, stack: Array) -> Array:
        mixed = self.mixing @ stack.reshape(*stack.shape[:2], -1)
        return mixed.reshape(len(stack), -1, *stack.shape[2:])
