"""The runs that the paper's claims, and its figures, are about."""

import numpy as np
import pandas as pd

from qttfem.fem.nodal.accuracy import noise
from qttfem.report.paper import COMPARED, LINEAR_ELEMENTS, METHODS, PUBLISHED_MEMORY_EPS
from qttfem.report.results import Results
from qttfem.study.richardson import unspoiled

_SERIES = ["domain", "series"]


def grid_curves(results: Results) -> pd.DataFrame:
    """The main domains' runs that follow one series of the paper's comparison from grid to grid."""
    runs = results.runs[results.runs.domain.isin(results.main) & results.runs.solver.isin(COMPARED)]
    runs = _one_variant(runs[~(runs.threads > 1)])
    grids = _grids(runs)
    by_solver = [runs.domain, runs.solver]
    is_all_there_is = grids.groupby(by_solver).transform("max") == 1
    # An ε that ran on a grid or two beside a whole curve is a trial, and no curve of its own.
    has_default_curve = (runs.eps_auto & (grids > 2)).groupby(by_solver).transform("any")
    fewest_grids = np.where(has_default_curve, 3, 2)
    return runs[(grids >= fewest_grids) | is_all_there_is]


def error_curves(results: Results) -> pd.DataFrame:
    """The `grid_curves` of the benchmark's first panel: long enough to show a slope, and P1 only once."""
    runs = grid_curves(results)
    ours = runs[runs.solver.isin(METHODS)]
    grids = _grids(ours)
    longest = grids.groupby([ours.domain, ours.solver]).transform("max")
    linear = runs[runs.solver.isin(LINEAR_ELEMENTS) & (runs.status != "skipped")]
    linear = linear.sort_values("energy").drop_duplicates(
        ["domain", "vertices"]
    )  # Those with no energy last.
    linear = linear.assign(label="DOLFINx P1", series="DOLFINx P1", place=0)
    return pd.concat([ours[(grids > 2) | (grids == longest)], linear])


def memory_curves(results: Results) -> pd.DataFrame:
    """The `grid_curves` of the benchmark's last panel: at the authors' values of ε, if any of those ran."""
    runs = grid_curves(results)
    runs = runs[runs.solver.isin([*METHODS, *LINEAR_ELEMENTS])]
    has_tight = (runs.fixed_eps <= PUBLISHED_MEMORY_EPS).groupby([runs.domain, runs.solver]).transform("any")
    return runs[~(has_tight & (runs.fixed_eps > PUBLISHED_MEMORY_EPS))]


def least_noisy(results: Results) -> pd.DataFrame:
    """For each domain, quadrature, gluing and d, our converged run whose own error, `noise`, is least."""
    runs = results.runs[results.runs.solver.isin(METHODS) & (results.runs.status == "converged")]
    own_errors = [noise(run.solver, run.d, run.eps, run.energy) for run in runs.itertuples()]
    runs = runs.assign(noise=np.array(own_errors, dtype=float))
    best = runs.sort_values("noise").drop_duplicates(["domain", "quadrature", "glue", "d"])
    return runs[runs.index.isin(best.index)]


def clean_levels(results: Results) -> pd.DataFrame:
    """The `least_noisy` runs whose noise is small beside the grid's error, coarsest first.

    They have full gluing wherever that ran.
    """
    runs = least_noisy(results)
    kept: list[int] = []
    for _, rows in runs.groupby(["domain", "quadrature"], sort=False):
        rows = rows[rows.glue == ("all" if "all" in set(rows.glue) else "sides")].sort_values("d")
        kept += list(rows.index[unspoiled(rows.energy.to_numpy(), rows.noise.to_numpy())])
    return runs.loc[kept]


def linear_elements(runs: pd.DataFrame) -> pd.DataFrame:
    """DOLFINx's P1 runs, one for each mesh: both of its linear solvers give the same energy."""
    rows = runs[runs.solver.isin(LINEAR_ELEMENTS) & (runs.status == "converged")]
    return rows.drop_duplicates(["domain", "vertices"]).sort_values("vertices")


def discretisations(results: Results) -> dict[str, pd.DataFrame]:
    """By name, the runs of QTT with each quadrature and of P1 elements."""
    levels = clean_levels(results)
    return {
        "QTT, midpoint rule": levels[levels.quadrature == "midpoint"],
        "QTT, 2×2 Gauss": levels[levels.quadrature == "gauss"],
        "DOLFINx P1": linear_elements(results.runs),
    }


def eranks_by_grid(results: Results) -> pd.DataFrame:
    """Each domain's eranks at the ε that has the most grids, and the tightest of those."""
    eranks = results.eranks
    grids = eranks.groupby(["domain", "eps"]).d.transform("size")
    widest = eranks.eps.where(grids == grids.groupby(eranks.domain).transform("max"))
    return eranks[eranks.eps == widest.groupby(eranks.domain).transform("min")]


def _one_variant(runs: pd.DataFrame) -> pd.DataFrame:
    """Keep the midpoint rule on the domains where it ran, and then full gluing where that ran."""
    for column, preferred in (("quadrature", "midpoint"), ("glue", "all")):
        ours = runs.solver.isin(METHODS)
        is_preferred = ours & (runs[column] == preferred)
        runs = runs[~ours | is_preferred | ~is_preferred.groupby(runs.domain).transform("any")]
    return runs


def _grids(runs: pd.DataFrame) -> pd.Series:
    """For each run, the number of grids in its series."""
    return runs.groupby(_SERIES).domain.transform("size")
