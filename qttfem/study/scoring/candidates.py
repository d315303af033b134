"""The values that a study offers for a problem's true energy, each with its uncertainty."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qttfem.study.scoring.refinement import last_steps, refinements, with_energy

ROUND_OFF = 2e-14  # Relative. No solver's value is taken as more certain than this.
SLOWEST_SHRINKAGE = 0.9  # A change that is over this share of the one before shows no convergence.
FASTEST_SHRINKAGE = 1e-3  # One that is under this share may be luck, and counts as this share.


@dataclass(frozen=True)
class Candidate:
    energy: float
    uncertainty: float
    solver: str
    shipped: bool
    origin: str
    """Who gave the value, and how its uncertainty is known."""


def candidates(runs: pd.DataFrame, limits: pd.DataFrame) -> list[Candidate]:
    """From one domain's rows of runs.csv and of extrapolation.csv, the most certain first."""
    found = [candidate for rows in with_energy(runs) for candidate in _from_runs(rows)]
    for limit in limits[limits.best].itertuples():
        shipped = bool(runs.shipped[runs.solver == limit.solver].all())
        origin = f"{limit.solver}, extrapolated"
        found.append(Candidate(limit.energy, limit.error_estimate, limit.solver, shipped, origin))
    return sorted((one for one in found if np.isfinite(one.uncertainty)), key=lambda one: one.uncertainty)


def _from_runs(runs: pd.DataFrame) -> Iterator[Candidate]:
    """A shipped solver's own estimate is believed. Any other run has to show that it converges."""
    energies, unknowns = runs.energy.to_numpy(), runs.unknowns.to_numpy(dtype=float)
    refines = refinements(runs)
    steps = last_steps(refines & (unknowns[None, :] > unknowns[:, None]))
    gaps = np.abs(energies[None, :] - energies[:, None])
    changes = (gaps * steps).max(axis=0)
    earlier_changes = (changes[:, None] * steps).max(axis=0)
    later_moves = (gaps * refines).max(axis=1)

    for run, change, earlier, later in zip(
        runs.itertuples(), changes, earlier_changes, later_moves, strict=True
    ):
        if run.shipped and run.error_estimate > 0:
            uncertainty, how = run.error_estimate, "by its own estimate"
        else:
            uncertainty, how = _left_to_go(change, earlier), "by its last refinement"
        uncertainty = np.max([uncertainty, later, ROUND_OFF * abs(run.energy)])
        yield Candidate(run.energy, float(uncertainty), run.solver, bool(run.shipped), f"{run.label}, {how}")


def _left_to_go(change: float, earlier: float) -> float:
    """The sum of the changes to come, and at least the last one. It is NaN unless they are shrinking."""
    if not change < SLOWEST_SHRINKAGE * earlier:
        return np.nan
    shrinkage = max(change / earlier, FASTEST_SHRINKAGE)
    return earlier * shrinkage * max(1, shrinkage / (1 - shrinkage))
