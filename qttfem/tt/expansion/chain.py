"""Cores with a polynomial tail, which continues them to any depth."""

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.rounding import Sweep
from qttfem.tt.linalg import Array


class Chain:
    """Cores, coarsest first, of shape (r, 2^n, r') with the digit z = i + 2j and the first rank 1.

    Each bond index stands for a function on the unit cell, and `tail`, a stack of `legendre`, holds those of
    the last bond. `sweep` cuts further cores off the tail when they are asked for, and they are kept.
    """

    def __init__(self, cores: list[Array], tail: Array, sweep: Sweep) -> None:
        self.cores, self.tail = cores, legendre.trimmed(tail, sweep.negligible)
        self.n = tail.ndim - 2
        self._sweep = sweep
        self._deeper: list[Array] = []
        self._tails = [self.tail]

    def down_to(self, d: int) -> tuple[list[Array], Array]:
        """At least d cores, and the polynomials after them."""
        count = max(d - len(self.cores), 0)
        while len(self._deeper) < count:
            core, tail = self._continued(self._tails[-1])
            self._deeper.append(core)
            self._tails.append(tail)
        return self.cores + self._deeper[:count], self._tails[count]

    def __call__(self, points: Array) -> Array:
        """The values (point, component) at points (point, n)."""
        rows, each = np.ones((len(points), 1)), np.arange(len(points))
        for core in self.cores:
            bits = points >= 0.5
            points = 2 * points - bits
            every = (rows @ core.reshape(len(core), -1)).reshape(len(points), *core.shape[1:])
            rows = every[each, bits @ 2 ** np.arange(self.n)]
        values = legendre.products(points, self.tail.shape[-1])
        bonds = values @ self.tail.reshape(-1, values.shape[1]).T
        return np.einsum("pr,prc->pc", rows, bonds.reshape(len(points), *self.tail.shape[:2]))

    def surpluses(self, d: int) -> list[Array]:
        """For one component on an interval: f(½) − (f(0) + f(1))/2 for the functions of the first d bonds."""
        vectors = []
        ends = _at(self.tail, [0, 1])
        for core in self.cores[::-1]:
            left, right = core[:, 0] @ ends, core[:, 1] @ ends
            vectors.append((left[:, 1] - left[:, 0] + right[:, 0] - right[:, 1]) / 2)
            ends = np.column_stack([left[:, 0], right[:, 1]])
        vectors.reverse()
        for level in range(len(self.cores), d):
            curved = self.down_to(level)[1].copy()
            curved[..., :2] = 0  # A straight line has no surplus, and would only add round-off.
            vectors.append(_at(curved, [0, 0.5, 1]) @ [-0.5, 1, -0.5])
        return vectors[:d]

    def _continued(self, tail: Array) -> tuple[Array, Array]:
        """The next core, and the polynomials after it."""
        if tail.shape[-1] == 1:
            return np.eye(len(tail))[:, None].repeat(2**self.n, axis=1), tail
        core, tail = self._sweep.cut(legendre.children(tail))
        return core, legendre.trimmed(tail, self._sweep.negligible)


def _at(stack: Array, points: list[float]) -> Array:
    return stack[:, 0] @ legendre.basis(np.array(points), stack.shape[-1]).T
