"""Expansions of the energy in powers of the grid step h, fitted exactly through consecutive levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

ORDER_RANGE = (0.9, 6.3)
"""Where an unknown power is sought."""


@dataclass(frozen=True)
class Expansion:
    """E + Σ a_k·h^k over the `known` powers k, plus a·h^p with p fitted too if `open_ended`."""

    known: tuple[int, ...]
    open_ended: bool = False

    @property
    def unknowns(self) -> int:
        return 1 + len(self.known) + 2 * self.open_ended

    def value(self, h: np.ndarray, energy: np.ndarray, at: float = 0.0) -> float:
        """The fit through the last `unknowns` levels, at the step `at`. NaN if there is no such fit."""
        if len(h) < self.unknowns:
            return np.nan
        h, energy = h[-self.unknowns :], energy[-self.unknowns :]
        powers: list[float] = list(self.known)
        if self.open_ended:
            if (power := unknown_power(h, energy, self.known, ORDER_RANGE)) is None:
                return np.nan
            powers.append(power)
        terms = [(h / h[-1]) ** power - (at / h[-1]) ** power for power in powers]
        return float(_eliminate(energy, terms)[-1])

    def sensitivity(self, h: np.ndarray, energy: np.ndarray, uncertainty: np.ndarray) -> float:
        """The most that errors of this size in the energies move the limit, to first order."""
        limit = self.value(h, energy)
        disturbed = (energy + np.diag(uncertainty))[-self.unknowns :]
        return sum(abs(self.value(h, row) - limit) for row in disturbed)


EXPANSIONS = (
    Expansion((2,)),
    Expansion((2, 3)),
    Expansion((2, 4)),
    Expansion((), open_ended=True),
    Expansion((2,), open_ended=True),
)


def unknown_power(
    h: np.ndarray, energy: np.ndarray, known: Sequence[int], bracket: tuple[float, float]
) -> float | None:
    """The p in `bracket` for which h^p shrinks as the energies do, once the `known` powers are gone."""
    from scipy.optimize import brentq

    def shrinkage(values: np.ndarray) -> float:
        coarse, fine = np.diff(_eliminate(values, [(h / h[-1]) ** power for power in known]))
        return fine / coarse if coarse else np.nan

    wanted = shrinkage(energy - energy[-1])
    if not shrinkage(h ** bracket[1]) < wanted < shrinkage(h ** bracket[0]):
        return None

    def mismatch(power: float) -> float:
        # At a known power the shrinkage is 0/0, though it is continuous there.
        return shrinkage(h ** (power + 1e-7 * (power in known))) - wanted

    return float(brentq(mismatch, *bracket, xtol=1e-11))


def _eliminate(values: np.ndarray, terms: Sequence[np.ndarray]) -> np.ndarray:
    """Remove a multiple of each term from a sequence by combining neighbours, which shortens it by one."""
    table = np.array([values, *terms])
    for _ in terms:
        term, table = table[-1], table[:-1]
        table = table[:, 1:] - np.diff(table) * term[1:] / np.diff(term)
    return table[0]
