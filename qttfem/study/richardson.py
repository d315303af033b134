"""Richardson extrapolation of the energy over grid levels, with the true step h = 1/(2^d − 1).

On a smooth problem E_d = E + a·h² + b·h³ + …. A re-entrant corner adds a power of h that is not a whole
number, and with Gauss quadrature that power leads. So several expansions are fitted through consecutive
levels, each is judged by how far its limit moved from the fit one level coarser, and the steadiest is kept.

That move bounds the error: if what a fit leaves out is c·h^q, its error is the move divided by 2^q − 1, and
no polygon gives q < 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

FEWEST_LEVELS = 3
SPOILED_SHARE = 0.1  # A level is spoiled once its noise exceeds this share of its step from the level before.
# Rounding B moves the energy by up to this times ε·4^d, relatively. Our runs on the paper's domains show
# about 1e-5, and the authors' runs with ttpy 1e-3.
ROUNDING_GROWTH = {"stable": 0.0, "paper": 1e-4, "ttpy": 1e-3}
ROUND_OFF = 2e-14  # Relative.
SAFETY = 1.5
FASTEST_SHRINKAGE = 8  # A move that is smaller than the one before by more than this is not believed.
ORDER_RANGE = (0.9, 6.3)  # Where an unknown power is sought.


@dataclass(frozen=True)
class Extrapolation:
    """The limit of the energies as h → 0. `reason` names spoiled levels, or says why `energy` is None."""

    energy: float | None = None
    error_estimate: float | None = None
    order: float | None = None
    """The order observed on the three finest of `levels`; None if their energies are not monotone."""
    levels: tuple[int, ...] = ()
    reason: str = ""


def step(d: int) -> float:
    """The grid step h on the reference square, which has 2^d nodes a side."""
    return 1 / (2.0**d - 1)


def noise(solver: str, d: int, eps: float, energy: float) -> float:
    """How far a converged solve at tolerance ε may lie from the exact discrete energy.

    Method `stable` errs by its relative tolerance. The paper's method also rounds B, which breaks the zero
    row sums of the stiffness matrix, and the effect of that grows with the condition number, 4^d.
    """
    return eps * (1 + ROUNDING_GROWTH[solver] * 4.0**d) * abs(energy)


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

    clean = unspoiled(energy, blur)
    if clean.sum() < FEWEST_LEVELS:
        return Extrapolation(
            reason=f"needs {FEWEST_LEVELS} levels that ε has not spoiled and has {clean.sum()}: tighten ε"
        )
    fits = list(_fits(d[clean], energy[clean], blur[clean]))
    changes = np.abs(np.diff(energy[clean]))
    if not fits or changes[-1] >= changes[:-1].max():
        return Extrapolation(reason="the energies do not settle as the grid is refined: add finer levels")
    best = min(fits, key=lambda fit: fit.error_estimate or 0.0)
    spoiled = ", ".join(f"{level:.0f}" for level in d[~clean])
    return replace(best, reason=f"left out d = {spoiled}, which ε may have spoiled") if spoiled else best


def unspoiled(energies: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Which levels, coarsest first, have noise well below the change in energy that refining brought."""
    changes = np.abs(np.diff(energies))
    first = changes[:1] if len(changes) else np.abs(energies)
    return noise <= SPOILED_SHARE * np.concatenate([first, changes])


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

    def spread(self, h: np.ndarray, energy: np.ndarray, blur: np.ndarray) -> float:
        """The most that an error of `blur` in each energy moves the limit, to first order."""
        limit = self.limit(h, energy)
        return sum(abs(self.limit(h, row) - limit) for row in (energy + np.diag(blur))[-self.unknowns :])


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
        ends = range(1, len(d) + 1)
        limits = np.array([expansion.limit(h[:end], energy[:end]) for end in ends])
        spreads = np.array([expansion.spread(h[:end], energy[:end], blur[:end]) for end in ends])
        # The first fit of an expansion has only the energy itself to move from.
        before = np.concatenate([[np.nan], limits[:-1]])
        moves = np.abs(limits - np.where(np.isnan(before), energy, before))
        for last in np.flatnonzero(np.isfinite(limits + before + spreads)):
            # One small move can be luck, where two terms cancel. So the move before it counts too, shrunk,
            # and so does any disagreement with a finer fit that noise cannot explain.
            disputes = np.abs(limits - limits[last])[last:] - spreads[last:]
            move = np.nanmax([moves[last], moves[last - 1] / FASTEST_SHRINKAGE, *disputes])
            used = slice(last - expansion.unknowns, last + 1)
            levels = tuple(int(level) for level in d[used])
            order = observed_order(levels, list(energy[used]))
            yield Extrapolation(float(limits[last]), float(SAFETY * move + spreads[last]), order, levels)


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
