"""AMEn (Dolgov and Savostyanov) for a symmetric positive definite block system, with a train for each block.

A sweep visits the cores in turn. At each it solves for that core of every train, drops the ranks that carry
too little energy, and adds the leading directions of the residual. Every decision is made in the energy norm.

Sweeps always run towards the last core, and the trains are mirrored after each. Where the cores at an end
span everything, the next core's local system contains theirs. A sweep skips them, and their ranks stay full.
"""

import math
from dataclasses import dataclass

import numpy as np

from qttfem.tt.linalg import Array, qr, split, svd
from qttfem.tt.local import Block, LocalSystem
from qttfem.tt.sliced import HalfOperator, SlicedCore, join
from qttfem.tt.train import Train, absorb, unfold

Pair = tuple[int, int]
Operator = dict[Pair, list[SlicedCore]]
"""The cores of a matrix's nonzero blocks."""

MAX_RANK = 120


@dataclass
class Bond:
    """The system projected on the orthonormal cores to one side of a bond."""

    matrix: dict[Pair, Array]
    """Interfaces (operator rank, trial rank, test rank)."""
    rhs: list[Array]
    """Interfaces (test rank, right-hand side's rank)."""


class Amen:
    """The state of the iteration on matrix·x = rhs. The first sweep starts at core `centre`."""

    def __init__(self, matrix: Operator, rhs: list[Train], guess: list[Train], centre: int = 0) -> None:
        self._matrix = matrix
        self._mirror = {pair: [core.mirrored() for core in cores[::-1]] for pair, cores in matrix.items()}
        self._rhs = rhs
        self._trains = [train.orthogonalised(centre) for train in guess]
        self._mirrored = False
        self._length = len(guess[0])
        edge = Bond({pair: np.ones((1, 1, 1)) for pair in matrix}, [np.ones((1, 1))] * len(rhs))
        self._bonds = [edge] * (self._length + 1)
        for count in (centre, self._length - 1 - centre):
            for k in range(count):
                self._project(k, self._half_operators(k))
            self._turn()
        self._start, self._solved = centre, False

    @property
    def solution(self) -> list[Train]:
        return [train.mirrored() if self._mirrored else Train(train.cores) for train in self._trains]

    def sweep(self, eps: float) -> float:
        """One sweep, whose truncations may cost about `eps` of the energy. Returns its relative gain.

        The gain is a sum of squares from the local solves, not a difference of two energies, so it stays
        accurate where the condition number has left the energy itself few digits.
        """
        gain = 0.0
        first, last = self._start, self._last_core()
        while first < last and all(map(_spans_all, cores := self._cores(first))):
            self._hand_on(first, [np.eye(len(core)) for core in cores], cores)
            self._project(first, self._half_operators(first))
            first += 1
        for k in range(first, last + 1):
            step, energy = self._improve(k, eps / self._length, move_on=k < last)
            gain += step
        self._turn()
        self._start, self._solved = self._length - 1 - last, True
        return gain / energy if gain else 0.0

    def _cores(self, k: int) -> list[Array]:
        return [unfold(train.cores[k]) for train in self._trains]

    def _mirrored_cores(self, k: int) -> list[Array]:
        return [unfold(train.cores[k].swapaxes(0, -1)) for train in self._trains]

    def _last_core(self) -> int:
        """The core at which the sweep turns: those after it span everything."""
        k = self._length - 1
        while k > self._start and all(map(_spans_all, self._mirrored_cores(k))):
            k -= 1
        return k

    def _improve(self, k: int, eps: float, move_on: bool) -> tuple[float, float]:
        """Solve for the cores k. Returns the gain in energy, and the energy."""
        halves, ahead = self._half_operators(k), self._bonds[k + 1]
        system = LocalSystem({pair: Block(half, ahead.matrix[pair]) for pair, half in halves.items()})
        rhs = [left @ right.T for left, right in zip(self._half_rhs(k), ahead.rhs, strict=True)]
        cores, gain = self._cores(k), 0.0
        if not (move_on and self._solved and k == self._start):  # Else the last sweep ended with this solve.
            # No later core makes up for what the last solve leaves, so that one is ten times tighter.
            cores, gain = system.solve(rhs, cores, (0.3 if move_on else 0.03) * eps)
        energy = abs(sum(float(np.vdot(*pair)) for pair in zip(cores, rhs, strict=True)))
        if move_on:
            self._hand_on(k, *self._adapt(k, system, cores, eps * energy / len(cores)))
            self._project(k, halves)
        else:
            for train, core in zip(self._trains, cores, strict=True):
                train.cores[k] = core.reshape(train.cores[k].shape)
        return gain, energy

    def _half_operators(self, k: int) -> dict[Pair, HalfOperator]:
        return {
            pair: HalfOperator(left, self._matrix[pair][k]) for pair, left in self._bonds[k].matrix.items()
        }

    def _half_rhs(self, k: int) -> list[Array]:
        return [
            unfold(absorb(left, b.cores[k])) for left, b in zip(self._bonds[k].rhs, self._rhs, strict=True)
        ]

    def _adapt(
        self, k: int, system: LocalSystem, cores: list[Array], loss: float
    ) -> tuple[list[Array], list[Array]]:
        """New orthonormal bases for core k, and the cores truncated at a cost of `loss` in energy each."""
        kept, truncated = [], []
        for metric, core in zip(system.metrics, cores, strict=True):
            basis, rest = split(metric.weighted(core), math.sqrt(loss))
            kept.append(basis)
            truncated.append(metric.left_inverse.T @ basis @ (rest @ metric.right_inverse))

        residuals = self._two_core_residuals(k, system, truncated)
        bases = []
        for metric, basis, residual in zip(system.metrics, kept, residuals, strict=True):
            # The metric's right factor belongs to one core only, so just its mean size applies to two.
            size = np.linalg.norm(metric.right_inverse) / math.sqrt(len(metric.right))
            enriched = _enriched(basis, size * metric.left_inverse @ residual, loss)
            bases.append(qr(metric.left_inverse.T @ enriched)[0])
        return bases, truncated

    def _two_core_residuals(self, k: int, system: LocalSystem, cores: list[Array]) -> list[Array]:
        """The residuals with `cores` at k, tested against every digit of the cores k and k + 1."""
        beyond = self._bonds[k + 2]
        residuals = [
            left @ unfold(absorb(right, b.cores[k + 1].swapaxes(0, -1))).T
            for left, right, b in zip(self._half_rhs(k), beyond.rhs, self._rhs, strict=True)
        ]
        following = self._mirrored_cores(k + 1)
        for (m, p), block in system.blocks.items():
            right = HalfOperator(beyond.matrix[m, p], self._mirror[m, p][-2 - k])
            residuals[m] -= join(block.left.act(cores[p]), right.act(following[p]))
        return residuals

    def _hand_on(self, k: int, bases: list[Array], cores: list[Array]) -> None:
        """Make `bases` the cores k, and move what `cores` are in those bases into the cores k + 1."""
        for train, basis, core in zip(self._trains, bases, cores, strict=True):
            train.cores[k] = basis.reshape(*train.cores[k].shape[:2], -1)
            train.cores[k + 1] = absorb(basis.T @ core, train.cores[k + 1])

    def _project(self, k: int, halves: dict[Pair, HalfOperator]) -> None:
        """Project on the orthonormal cores up to k."""
        bases = [unfold(train.cores[k]) for train in self._trains]
        self._bonds[k + 1] = Bond(
            {(m, p): half.project(bases[m], bases[p]) for (m, p), half in halves.items()},
            [basis.T @ part for basis, part in zip(bases, self._half_rhs(k), strict=True)],
        )

    def _turn(self) -> None:
        self._matrix, self._mirror = self._mirror, self._matrix
        self._rhs = [b.mirrored() for b in self._rhs]
        self._trains = [train.mirrored() for train in self._trains]
        self._bonds.reverse()
        self._mirrored = not self._mirrored


def shortfall(trains: list[Train], sweeps: int, change: float, eps: float) -> str:
    """Why a solve whose last sweep changed the energy by `change` has not converged. Empty if it has."""
    if any(max(train.ranks) >= MAX_RANK for train in trains):
        return f"the solution needs ranks of {MAX_RANK} or more: use a larger eps, or smaller patches"
    return "" if change <= eps else f"sweep {sweeps} still changed the energy by {change:.1e}"


def _spans_all(core: Array) -> bool:
    return len(core) <= core.shape[1]


def _enriched(basis: Array, residual: Array, loss: float) -> Array:
    """`basis` and the residual's leading directions outside it: one, and more if they are worth keeping."""
    directions, sizes, _ = svd(residual - basis @ (basis.T @ residual))
    rank = basis.shape[1]
    extra = np.clip(np.count_nonzero(sizes**2 > loss / 10), 1, max(4, rank // 4))
    return np.hstack([basis, directions[:, :extra]])[:, : min(*residual.shape, MAX_RANK)]
