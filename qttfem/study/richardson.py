"""Richardson extrapolation of the energy over grid levels, with an error estimate. See docs/error-bars.md.

On a smooth problem E_d = E + a·h² + b·h³ + …. A re-entrant corner adds a power of h that is not a whole
number, and with Gauss quadrature that power leads. So several expansions are fitted through consecutive
levels, each is judged by how far its limit moved from the fit one level coarser, and the steadiest is kept.

That move bounds the error: if what a fit leaves out is c·h^q, its error is the move divided by 2^q − 1, and
no polygon gives q < 1.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qttfem.fem.nodal.accuracy import step
from qttfem.study.richardson_fits import EXPANSIONS, unknown_power

FEWEST_LEVELS = 3
SPOILED_SHARE = 0.1
"""A level is spoiled once its noise exceeds this share of its change from the level before."""
ROUND_OFF = 2e-14
"""Relative."""
SAFETY = 1.5
FASTEST_SHRINKAGE = 8
"""A move that is smaller than the one before by more than this is not believed."""


class Level(NamedTuple):
    """One solve on a grid of step `h`."""

    d: int
    h: float
    energy: float
    noise: float
    """How far the solver may have left the energy from that of the exact discrete solution."""
    unresolved: float = 0.0
    """How much energy may lie in details finer than the cells, which follow no expansion in h."""
    failure: str = ""
    """Why it did not converge. Empty if it did."""


@dataclass(frozen=True)
class Extrapolation:
    """The limit of the energies as h → 0. `reason` names the levels left out, and says why there is none."""

    energy: float | None = None
    error_estimate: float | None = None
    order: float | None = None
    """The order observed on the three finest of `levels`; None if their energies are not monotone."""
    levels: tuple[int, ...] = ()
    reason: str = ""


def extrapolate(levels: Iterable[Level]) -> Extrapolation:
    """Extrapolate to h = 0. The levels may come in any order, and with gaps."""
    levels = sorted(levels)
    if len({level.d for level in levels}) < len(levels):
        raise ValueError(f"each level may appear once, not {[level.d for level in levels]}")
    good = [level for level in levels if not level.failure and np.isfinite(level[:5]).all()]
    failed = [level for level in levels if level not in good]
    if failed and failed[-1] is levels[-1] and failed[-1].unresolved > 0:
        limit = Extrapolation(reason="the finest grid does not resolve the problem")
    else:
        limit = _limit([one._replace(noise=max(one.noise, ROUND_OFF * abs(one.energy))) for one in good])
    if not failed:
        return limit
    # Why a grid failed that is coarser than the fit needs would only mislead.
    cause = f" ({failed[-1].failure or 'no energy'})" if failed[-1].d > min(limit.levels, default=0) else ""
    remark = _left_out(failed, f"which did not converge{cause}")
    return replace(limit, reason="; ".join(filter(None, [limit.reason, remark])))


def unspoiled(energies: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Which levels, coarsest first, have noise well below the change in energy that refining brought."""
    changes = np.abs(np.diff(energies))
    first = changes[:1] if len(changes) else np.abs(energies)
    return noise <= SPOILED_SHARE * np.concatenate([first, changes])


def observed_order(
    levels: Sequence[int], energies: Sequence[float], steps: Sequence[float] | None = None
) -> float | None:
    """The p for which E + a·h^p passes through the last three levels, or None if there is no such p.

    The `steps` h default to those of grids with 2^d nodes a side.
    """
    h = [step(d) for d in levels] if steps is None else steps
    return unknown_power(np.array(h[-3:]), np.array(energies[-3:]), (), (0.05, 12.0))


def _limit(levels: list[Level]) -> Extrapolation:
    """From converged levels, coarsest first."""
    if len(levels) < FEWEST_LEVELS:
        return Extrapolation(reason=f"needs {FEWEST_LEVELS} converged levels and has {len(levels)}")
    finest = levels[-1]
    energy, noise = np.array([(level.energy, level.noise) for level in levels]).T
    if np.ptp(energy[-FEWEST_LEVELS:]) <= ROUND_OFF * abs(finest.energy):
        settled = tuple(level.d for level in levels[-FEWEST_LEVELS:])
        return Extrapolation(finest.energy, finest.noise + finest.unresolved, None, settled)

    clean = [level for level, keep in zip(levels, unspoiled(energy, noise), strict=True) if keep]
    spoiled = [level for level in levels if level not in clean]
    remarks = [_left_out(spoiled, "which ε may have spoiled")] if spoiled else []
    if len(clean) < FEWEST_LEVELS:
        lack = f"needs {FEWEST_LEVELS} levels that ε has not spoiled and has {len(clean)}: tighten ε"
        return Extrapolation(reason="; ".join([lack, *remarks]))
    fits = list(_fits(clean, levels))
    changes = np.abs(np.diff([level.energy for level in clean]))
    if not fits or changes[-1] >= changes[:-1].max():
        lack = "the energies do not settle as the grid is refined: add finer levels, or use --tol"
        return Extrapolation(reason="; ".join([lack, *remarks]))
    best = min(fits, key=lambda fit: fit.error_estimate or 0.0)
    if finer := [level for level in clean if level.d > best.levels[-1]]:
        remarks.append(_left_out(finer, "which the estimate covers but which would not narrow it"))
    if finest.unresolved > 0.1 * (best.error_estimate or 0.0):
        remarks.append("the estimate is widened for jumps, peaks or end layers that are finer than the cells")
    return replace(best, reason="; ".join(remarks))


def _fits(clean: list[Level], converged: list[Level]) -> Iterator[Extrapolation]:
    """Every expansion fitted up to every clean level, where a coarser fit exists to judge it by."""
    h, energy, uncertainty = np.array([(one.h, one.energy, one.noise + one.unresolved) for one in clean]).T
    for expansion in EXPANSIONS:
        ends = range(1, len(clean) + 1)
        limits = np.array([expansion.value(h[:end], energy[:end]) for end in ends])
        spreads = np.array([expansion.sensitivity(h[:end], energy[:end], uncertainty[:end]) for end in ends])
        # The first fit of an expansion has only the energy itself to move from.
        before = np.concatenate([[np.nan], limits[:-1]])
        moves = np.abs(limits - np.where(np.isnan(before), energy, before))
        for last in np.flatnonzero(np.isfinite(limits + before + spreads)):
            # One small move can be luck, where two terms cancel. So the move before it counts too, shrunk,
            # and so does whatever noise cannot explain in a finer fit's limit or a finer level's energy.
            finer_fits = np.abs(limits - limits[last])[last:] - spreads[last:]
            finer_levels = [
                abs(level.energy - expansion.value(h[: last + 1], energy[: last + 1], level.h))
                - level.noise
                + level.unresolved
                for level in converged
                if level.d > clean[last].d
            ]
            move = np.nanmax([moves[last], moves[last - 1] / FASTEST_SHRINKAGE, *finer_fits, *finer_levels])
            used = slice(last - expansion.unknowns, last + 1)
            depths = tuple(level.d for level in clean[used])
            order = observed_order(depths, list(energy[used]), list(h[used]))
            yield Extrapolation(float(limits[last]), float(SAFETY * move + spreads[last]), order, depths)


def _left_out(levels: list[Level], why: str) -> str:
    return f"left out d = {', '.join(str(level.d) for level in levels)}, {why}"
