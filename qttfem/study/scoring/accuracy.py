"""The accuracy that a run is credited with, and whether a solver's own estimate covered its error."""

import numpy as np
import pandas as pd

from qttfem.study.scoring.refinement import last_steps, refinements, with_energy


def scored(runs: pd.DataFrame, references: pd.DataFrame) -> pd.DataFrame:
    """`runs` with the domain's `reference` energy and its `uncertainty`, and three more columns.

    `error` is the energy less the reference. `accuracy` is the relative error that the run is credited with:
    its error, rid of luck, plus the uncertainty. `covered` is yes or no where the reference is certain enough
    to tell whether `error_estimate` covers the error, "undecided" where it is not, and empty without both.
    """
    by_domain = references.set_index("domain")
    reference = runs.domain.map(by_domain.energy).astype(float)
    uncertainty = runs.domain.map(by_domain.uncertainty).astype(float)
    runs = runs.assign(reference=reference, uncertainty=uncertainty, error=runs.energy - reference)

    credited = pd.Series(np.nan, runs.index)
    for rows in with_energy(runs):
        credited[rows.index] = _error_beyond_luck(rows)
    accuracy = ((credited + uncertainty) / reference.abs()).replace(np.inf, np.nan)

    room = runs.error_estimate - runs.error.abs()
    cases = [room > uncertainty, room < -uncertainty, room.notna()]
    return runs.assign(accuracy=accuracy, covered=np.select(cases, ["yes", "no", "undecided"], ""))


def _error_beyond_luck(runs: pd.DataFrame) -> np.ndarray:
    """The size of each error, for the runs of one solver on one domain, unless it is small by chance.

    An error is small by chance where it passes through zero, or where two errors cancel. So a run is no
    better than any run that refines it. A run that nothing refines, and whose error has just changed sign,
    may have gained at most twice the digits that the step before it gained.
    """
    errors, refines = runs.error.to_numpy(), refinements(runs)
    sizes, steps = np.abs(errors), last_steps(refines)
    signs = np.sign(errors) * (sizes > runs.uncertainty.to_numpy())
    credited = np.maximum(sizes, (refines * sizes[None, :]).max(axis=1))

    crossings = steps & (signs[:, None] * signs[None, :] < 0) & ~refines.any(axis=1)[None, :]
    for before, last in np.argwhere(crossings):
        earlier = sizes[steps[:, before]].max(initial=0) or abs(runs.reference.iloc[0])
        shrinkage = sizes[before] / max(earlier, sizes[before])
        credited[last] = max(credited[last], sizes[before] * shrinkage**2)
    return credited
