"""A matrix's cores by their nonzero slices, and the contractions of a sweep.

In a finite element matrix, one pair of digits (i, j) links few of a core's ranks α to few of its ranks β.
Working on those alone saves about three quarters of a sweep's arithmetic.

Indices: a and c are ranks of the test function to the left and right of a core, and i is its digit. Those of
the trial function are b, e and j. An *interface* (α, b, a) is the matrix projected on the cores to one side.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qttfem.tt.linalg import Array
from qttfem.tt.train import Train, add

Ranks = NDArray[np.intp]


class Slice(NamedTuple):
    """core[alpha, i, j, beta], where `alpha` and `beta` list the rows and columns that are not zero."""

    i: int
    j: int
    alpha: Ranks
    beta: Ranks
    entries: Array


@dataclass(frozen=True)
class SlicedCore:
    shape: tuple[int, ...]
    slices: list[Slice]

    def mirrored(self) -> "SlicedCore":
        (alpha, i, j, beta), slices = self.shape, self.slices
        return SlicedCore(
            (beta, i, j, alpha), [Slice(s.i, s.j, s.beta, s.alpha, s.entries.T) for s in slices]
        )

    def transposed(self) -> "SlicedCore":
        alpha, i, j, beta = self.shape
        return SlicedCore((alpha, j, i, beta), [s._replace(i=s.j, j=s.i) for s in self.slices])


def sliced(matrix: Train) -> list[SlicedCore]:
    cores = []
    for core in matrix.cores:
        nonzero = core != 0
        rows, columns = nonzero.any(axis=3), nonzero.any(axis=0)
        slices = []
        for i, j in np.argwhere(rows.any(axis=0)).tolist():
            (alpha,), (beta,) = rows[:, i, j].nonzero(), columns[i, j].nonzero()
            slices.append(Slice(i, j, alpha, beta, core[alpha, i, j][:, beta]))
        cores.append(SlicedCore(core.shape, slices))
    return cores


def merged(terms: list[Train], eps: float) -> list[Train]:
    """Fewer terms with the same sum, each to a relative `eps`, and with no more nonzero slices for each rank.

    A term joins the first that uses all of its digits in the last core.
    """
    used = [frozenset(np.flatnonzero(term.cores[-1].any(axis=0)).tolist()) for term in terms]
    groups: dict[frozenset[int], list[Train]] = {}
    for digits, term in sorted(zip(used, terms, strict=True), key=lambda pair: -len(pair[0])):
        groups.setdefault(next((wider for wider in groups if digits <= wider), digits), []).append(term)
    return [add(group).round_sparse(eps) for group in groups.values()]


class HalfOperator:
    """An interface joined to the next core. For each slice, `parts` holds an array (β, b, a)."""

    def __init__(self, interface: Array, core: SlicedCore) -> None:
        _, self.b, self.a = interface.shape
        self.core, flat = core, interface.reshape(len(interface), -1)
        self.parts = [(s, (s.entries.T @ flat[s.alpha]).reshape(-1, self.b, self.a)) for s in core.slices]

    def act(self, trial: Array) -> Array:
        """Apply it to an unfolded core (b·j, e), giving (i, β·e, a)."""
        _, i, j, beta = self.core.shape
        by_digit = np.ascontiguousarray(trial.reshape(self.b, j, -1).transpose(1, 2, 0))
        result = np.zeros((i, beta, trial.shape[1], self.a))
        for s, part in self.parts:
            result[s.i, s.beta] += by_digit[s.j] @ part
        return result.reshape(i, -1, self.a)

    def project(self, test: Array, trial: Array) -> Array:
        """The next interface (β, e, c), from the unfolded cores `test` (a·i, c) and `trial` (b·j, e)."""
        by_digit = test.reshape(self.a, -1, test.shape[1]).swapaxes(0, 1)
        return (self.act(trial) @ by_digit).sum(axis=0).reshape(-1, trial.shape[1], test.shape[1])


def join(left: Array, right: Array) -> Array:
    """Contract two results of `act`, from either side of one bond, to a matrix (a·i, a'·i')."""
    digits = left.swapaxes(1, 2)[:, None] @ right  # i, i', a, a'
    return digits.transpose(2, 0, 3, 1).reshape(len(left) * left.shape[2], -1)
