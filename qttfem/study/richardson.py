"""Richardson extrapolation of the energy over grid levels, with the true step h = 1/(2^d − 1).

On a smooth problem E_d = E + a·h² + b·h³ + …. A re-entrant corner adds a power of h that is not a whole
number, and with Gauss quadrature that power leads. So several expansions are fitted through consecutive
levels, each is judged by how far its limit moved from the fit one level coarser, and the steadiest is kept.

That move bounds the error: if what a fit leaves out is c·h^q, its error is the move divided by 2^q − 1, and
no polygon gives q < 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

FEWEST_LEVELS = 3
SPOILED_SHARE = 0.1  # A level is spoiled once its noise exceeds this share of its step from the level before.
ROUNDING_GROWTH = 1e-3  # Rounding B moves the energy by up to this times ε·4^d, relatively.
ROUND_OFF = 2e-14  # Relative.
SAFETY = 1.5
ORDER_RANGE = (0.9, 6.3)  # Where an unknown power is sought.


@dataclass(frozen=True)
class Extrapolation:
    """The limit of the energies as h → 0. If there is none, `energy` is None and `reason` says why."""

    energy: float | None = None
    error_estimate: float | None = None
    order: float | None = None
    """The order observed on the three finest of `levels`; None if their energies are not monotone."""
    levels: tuple[int, ...] = ()
    reason: str = ""


def step(d: int) -> float:
    """The grid step h on the reference square, which has 2^d nodes a side."""
    return 1 / (2.0**d - 1)


def noise(method: str, d: int, eps: float, energy: float) -> float:
    """How far a converged solve at tolerance ε may lie from the exact discrete energy.

    Method `stable` errs by its relative tolerance. The paper's method also rounds B, which breaks the zero
    row sums of the stiffness matrix, and the effect of that grows with the condition number, 4^d.
    """
    rounding = 0.0 if method == "stable" else ROUNDING_GROWTH * 4.0**d
    return eps * (1 + rounding) * abs(energy)


def extrapolate(levels: Sequence[int], energies: Sequence[float], noise: Sequence[float]) -> Extrapolation:
    """Extrapolate `energies`, one for each level d, to h = 0; `noise` is each one's absolute uncertainty."""
    if len(set(levels)) != len(levels):
        raise ValueError(f"each level may appear once, not {sorted(levels)}")
    rows = sorted(row for row in zip(levels, energies, noise, strict=True) if np.isfinite(row).all())
    if len(rows) < FEWEST_LEVELS:
        return Extrapolation(reason=f"needs {FEWEST_LEVELS} converged levels and has {len(rows)}")
    d, energy, blur = np.array(rows, dtype=float).T
    blur = np.maximum(blur, ROUND_OFF * np.abs(energy))

    if np.ptp(energy[-FEWEST_LEVELS:]) <= ROUND_OFF * np.abs(energy[-1]):
        settled = tuple(int(level) for level in d[-FEWEST_LEVELS:])
        return Extrapolation(float(energy[-1]), float(blur[-1]), None, settled)

    moves = np.abs(np.diff(energy))
    clean = blur <= SPOILED_SHARE * np.concatenate([moves[:1], moves])
    if clean.sum() < FEWEST_LEVELS:
        return Extrapolation(
            reason=f"needs {FEWEST_LEVELS} levels that ε has not spoiled and has {clean.sum()}: tighten ε"
        )
    fits = list(_fits(d[clean], energy[clean], blur[clean]))
    if not fits:
        return Extrapolation(reason="the energies do not settle as the grid is refined: add finer levels")
    return min(fits, key=lambda fit: fit.error_estimate or 0.0)


def observed_order(levels: Sequence[int], energies: Sequence[float]) -> float | None:
    """The p for which E + a·h^p passes through the last three levels, or None if there is no such p."""
    h = np.array([step(d) for d in levels[-3:]])
    return _unknown_power(h, np.array(energies[-3:]), (), (0.05, 12.0))


@dataclass(frozen=True)
class _Expansion:
    """E + Σ a_k·h^k over the `known` powers k, plus a·h^p with p fitted too if `open_ended`."""

    known: tuple[int, ...]
    open_ended: bool = False

    @property
    def unknowns(self) -> int:
        return 1 + len(self.known) + 2 * self.open_ended

    def limit(self, h: np.ndarray, energy: np.ndarray) -> float:
        """E of the fit through the last `unknowns` levels; NaN if there is none."""
        if len(h) < self.unknowns:
            return np.nan
        h, energy = h[-self.unknowns :], energy[-self.unknowns :]
        if not self.open_ended:
            return float(_eliminate(h, energy, self.known)[-1])
        power = _unknown_power(h, energy, self.known, ORDER_RANGE)
        return np.nan if power is None else float(_eliminate(h, energy, (*self.known, power))[-1])


_EXPANSIONS = (
    _Expansion((2,)),
    _Expansion((2, 3)),
    _Expansion((2, 4)),
    _Expansion((), open_ended=True),
    _Expansion((2,), open_ended=True),
)


def _fits(d: np.ndarray, energy: np.ndarray, blur: np.ndarray) -> Iterator[Extrapolation]:
    """Every expansion fitted up to every level, where a coarser fit exists to judge it by."""
    h = 1 / (2**d - 1)
    for expansion in _EXPANSIONS:
        limits = [expansion.limit(h[:end], energy[:end]) for end in range(1, len(d) + 1)]
        moves = [np.nan, *(abs(fine - coarse) for coarse, fine in pairwise(limits))]
        for last in range(expansion.unknowns, len(d)):
            used = slice(last - expansion.unknowns, last + 1)
            # One small move can be luck, where two terms cancel. The move before it, shrunk, guards that.
            move = np.maximum(moves[last], np.nan_to_num(moves[last - 1]) / 8)
            shaken = energy[used] + np.diag(blur[used])
            spread = sum(abs(expansion.limit(h[used], row) - limits[last]) for row in shaken)
            estimate = SAFETY * move + spread
            if np.isfinite(estimate):
                levels = tuple(int(level) for level in d[used])
                order = observed_order(levels, list(energy[used]))
                yield Extrapolation(limits[last], float(estimate), order, levels)


def _eliminate(h: np.ndarray, values: np.ndarray, powers: Sequence[float]) -> np.ndarray:
    """Remove each h^power from a sequence by combining neighbours, which shortens it by one a power."""
    table = np.array([values, *((h / h[-1]) ** power for power in powers)])
    for _ in powers:
        term, table = table[-1], table[:-1]
        table = table[:, 1:] - np.diff(table) * term[1:] / np.diff(term)
    return table[0]


def _unknown_power(
    h: np.ndarray, energy: np.ndarray, known: Sequence[int], bracket: tuple[float, float]
) -> float | None:
    """The p for which h^p shrinks as the energies do once the `known` powers are gone, by bisection."""

    def shrinkage(values: np.ndarray) -> float:
        coarse, fine = np.diff(_eliminate(h, values, known))
        return fine / coarse if coarse else np.nan

    low, high = bracket
    wanted = shrinkage(energy - energy[-1])
    if not shrinkage(h**high) < wanted < shrinkage(h**low):
        return None
    while high - low > 1e-11:
        middle = (low + high) / 2
        low, high = (middle, high) if shrinkage(h**middle) > wanted else (low, middle)
    return low
