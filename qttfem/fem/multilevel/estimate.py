"""How far an energy is from the true one, by its four causes. All are absolute."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

SAFETY = 3.0
ROUND_OFF = 4e-15
"""Of the energy, relative to the sum of the squares that cancel in it."""
SLOW_SWEEP = 0.15
SLOWEST_SWEEP = 0.95
SLOWEST_LEVEL = 0.97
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

    With hats of unit energy, that norm is about the error, or `caution` times less if the coefficient is small
    in some place or direction. Smooth errors leave a smaller residual, but they show in the rate: sweeps that
    gain g and leave the part q of the error leave g·q/(1 − q).
    """
    rate = _ratio(residuals[-1], residuals[-2])
    if len(gains) > 1 and _ratio(gains[-1], gains[-2]) > SLOW_SWEEP:
        rate = max(rate, _ratio(gains[-1], gains[-2]))
    rate = min(rate, SLOWEST_SWEEP)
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
