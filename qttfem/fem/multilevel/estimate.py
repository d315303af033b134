"""How far an energy is from the true one, by its four causes. All are absolute."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

SAFETY = 3.0
"""The errors of the sweeps and of the grid are estimated, and then multiplied by this."""
ROUND_OFF = 4e-15
"""Of the energy, relative to the sum of the squares that cancel in it."""
SLOW_SWEEP = 0.15
"""While each sweep gains more than this part of the one before, the slowest of them sets the rate."""
SLOWEST_SWEEP, SLOWEST_LEVEL = 0.95, 0.97
"""The rates that stand in for slower ones, so that the series have a sum."""
FASTEST_LEVEL = 0.25
"""Bilinear elements leave a quarter of the error on each further level, or more."""
ASSUMED_LEVEL = 0.5
"""What a crack leaves. A singularity as strong may still hide behind a larger error that falls faster."""


@dataclass(frozen=True)
class Estimate:
    algebraic: float
    """Against the discrete solution."""
    grid: float
    data: float
    round_off: float

    @property
    def total(self) -> float:
        return self.algebraic + self.grid + self.data + self.round_off


def algebraic_error(residuals: Sequence[float], gains: Sequence[float], caution: float) -> float:
    """From the squared norm of the whole residual before and after each sweep, and from what each gained.

    That norm times `caution` is about the error. Smooth errors leave a smaller residual, but they show in the
    rate: sweeps that gain g and leave the part q of the error leave g·q/(1 − q).
    """
    rates = [_ratio(later, earlier) for earlier, later in pairwise(gains[-4:])]
    slow = list(takewhile(lambda rate: rate > SLOW_SWEEP, reversed(rates)))
    rate = min(max([_ratio(residuals[-1], residuals[-2]), *slow]), SLOWEST_SWEEP)
    return SAFETY * max(residuals[-1] * caution, gains[-1] * rate / (1 - rate))


@dataclass(frozen=True)
class Tail:
    """The energies of the levels beyond d, continued from those of the last ones as a geometric series."""

    d: int
    last: float
    rate: float

    @classmethod
    def following(cls, by_level: Sequence[float]) -> "Tail":
        recent = np.array(by_level[-6:])
        span = min(3, len(recent) - 1)
        rates = [_ratio(b, a) ** (1 / span) for a, b in zip(recent, recent[span:], strict=False)]
        rate = min(max(*rates, FASTEST_LEVEL), SLOWEST_LEVEL)
        # A level can be nearly empty by chance, so each of the last ones has its say.
        return cls(len(by_level), float((recent * rate ** np.arange(len(recent))[::-1])[-3:].max()), rate)

    def error(self, d: int) -> float:
        """The error of the grid of depth d."""
        rate = max(self.rate, ASSUMED_LEVEL)
        return SAFETY * self.last * self.rate ** (d - self.d) * rate / (1 - rate)


def _ratio(later: float, earlier: float) -> float:
    return later / earlier if earlier > 0 else float(later > 0)
