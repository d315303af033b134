"""AMEn (Dolgov and Savostyanov) for a symmetric positive definite block system, with a train for each block.

A sweep visits the cores in turn. At each it solves for that core of every train, drops the ranks that carry
too little energy, and adds the leading directions of the residual. Every decision is made in the energy norm.

Sweeps always run from the first core to the last. The trains are mirrored after each.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from qttfem.tt.blocks import Blocks
from qttfem.tt.linalg import Array, qr, split, svd
from qttfem.tt.local import Block, LocalSystem, act, extend, project
from qttfem.tt.train import Train, absorb, unfold

Pair = tuple[int, int]

MAX_RANK = 150
GROW = 0.25
KICK = 0.1


@dataclass
class Bond:
    """The system projected on the orthonormal cores to one side of a bond."""

    matrix: dict[Pair, Array]
    """Interfaces (test rank, trial rank, operator rank)."""
    rhs: list[Array]
    """Interfaces (test rank, right-hand side's rank)."""
    untested: dict[Pair, Array] = field(default_factory=dict)
    """The same before the nearest core's test function is applied: half of a two-core residual."""
    untested_rhs: list[Array] = field(default_factory=list)


class Amen:
    """The state of the iteration on matrix·x = rhs. The first sweep starts at core `centre`."""

    def __init__(self, matrix: Blocks, rhs: list[Train], guess: list[Train], centre: int = 0) -> None:
        self._matrix = matrix
        self._mirror = {pair: block.mirrored() for pair, block in matrix.items()}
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
        self._start = centre

    @property
    def solution(self) -> list[Train]:
        return [train.mirrored() if self._mirrored else Train(train.cores) for train in self._trains]

    def sweep(self, eps: float) -> float:
        """One sweep, whose truncations may cost about `eps` of the energy. Returns its relative gain in energy.

        The gain is a sum of squares from the local solves, not a difference of two energies, so it stays
        accurate where the condition number has left the energy itself few digits.
        """
        gain, share, last = 0.0, eps / self._length, self._length - 1
        for k in range(self._start, self._length):
            halves = self._half_operators(k)
            cores = [unfold(train.cores[k]) for train in self._trains]
            if k < last and all(rows <= columns for rows, columns in map(np.shape, cores)):
                # These cores span everything to their left, so the next local system contains this one.
                self._hand_on(k, [np.eye(len(core)) for core in cores], cores)
                self._project(k, halves)
                continue
            ahead = self._bonds[k + 1]
            system = LocalSystem({pair: Block(half, ahead.matrix[pair]) for pair, half in halves.items()})
            rhs = [left @ right.T for left, right in zip(self._half_rhs(k), ahead.rhs, strict=True)]
            cores, step = system.solve(rhs, cores, 0.3 * share)
            gain += step
            energy = abs(sum(float(np.vdot(*pair)) for pair in zip(cores, rhs, strict=True)))
            if k < last:
                self._hand_on(k, *self._adapt(k, system, cores, 2 * share * energy / len(cores)))
                self._project(k, halves)
            else:
                for train, core in zip(self._trains, cores, strict=True):
                    train.cores[k] = core.reshape(train.cores[k].shape)
        self._turn()
        self._start = 0
        return gain / energy if gain else 0.0

    def _half_operators(self, k: int) -> dict[Pair, Array]:
        return {
            pair: extend(left, self._matrix[pair].cores[k]) for pair, left in self._bonds[k].matrix.items()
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

        ahead = self._bonds[k + 1]
        residuals = [
            left @ right.T for left, right in zip(self._half_rhs(k), ahead.untested_rhs, strict=True)
        ]
        for (m, p), block in system.blocks.items():
            left, right = act(block.left, truncated[p]), ahead.untested[m, p]
            residuals[m] -= left.reshape(len(left), -1) @ right.reshape(len(right), -1).T

        bases = []
        for metric, basis, residual in zip(system.metrics, kept, residuals, strict=True):
            # The metric's right factor belongs to one core only, so just its mean size applies to two.
            size = np.linalg.norm(metric.right_inverse) / math.sqrt(len(metric.right))
            enriched = _enriched(basis, size * metric.left_inverse @ residual, loss)
            bases.append(qr(metric.left_inverse.T @ enriched)[0])
        return bases, truncated

    def _hand_on(self, k: int, bases: list[Array], cores: list[Array]) -> None:
        """Make `bases` the cores k, and move what `cores` are in those bases into the cores k + 1."""
        for train, basis, core in zip(self._trains, bases, cores, strict=True):
            train.cores[k] = basis.reshape(*train.cores[k].shape[:2], -1)
            train.cores[k + 1] = absorb(basis.T @ core, train.cores[k + 1])

    def _project(self, k: int, halves: dict[Pair, Array]) -> None:
        """Project on the orthonormal cores up to k."""
        bases = [unfold(train.cores[k]) for train in self._trains]
        acted = {(m, p): act(half, bases[p]) for (m, p), half in halves.items()}
        rhs = self._half_rhs(k)
        self._bonds[k + 1] = Bond(
            {(m, p): project(bases[m], part) for (m, p), part in acted.items()},
            [basis.T @ part for basis, part in zip(bases, rhs, strict=True)],
            acted,
            rhs,
        )

    def _turn(self) -> None:
        self._matrix, self._mirror = self._mirror, self._matrix
        self._rhs = [b.mirrored() for b in self._rhs]
        self._trains = [train.mirrored() for train in self._trains]
        self._bonds.reverse()
        self._mirrored = not self._mirrored


def _enriched(basis: Array, residual: Array, loss: float) -> Array:
    """`basis` and the residual's leading directions outside it: one, and more while they would be worth keeping."""
    directions, sizes, _ = svd(residual - basis @ (basis.T @ residual))
    rank = basis.shape[1]
    extra = np.clip(np.count_nonzero(sizes**2 > KICK * loss), 1, max(4, int(rank * GROW)))
    return np.hstack([basis, directions[:, :extra]])[:, : min(*residual.shape, MAX_RANK)]
