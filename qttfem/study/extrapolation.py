"""The table of extrapolated energies: one row for each series of runs that differ only in d."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from qttfem.study.richardson import extrapolate, noise
from qttfem.study.tables import make_table

SERIES = ["domain", "solver", "quadrature", "glue", "eps", "eps_auto"]


def extrapolation_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Only converged runs count. Each domain's most certain limit is marked `best`."""
    runs = runs[runs.d.notna()]
    runs = runs.assign(used_eps=runs.eps, eps=runs.eps.mask(runs.eps_auto))
    rows = [
        dict(zip(SERIES, key, strict=True)) | _limit(series[series.status == "converged"])
        for key, series in runs.groupby(SERIES, sort=False, dropna=False)
    ]
    best: dict[str, dict[str, Any]] = {}
    with_limit = [row for row in rows if row["energy"] is not None]
    for row in sorted(with_limit, key=lambda row: (row["quadrature"] != "midpoint", row["error_estimate"])):
        best.setdefault(row["domain"], row)
    return make_table("extrapolation", (row | {"best": best.get(row["domain"]) is row} for row in rows))


def _limit(series: pd.DataFrame) -> dict[str, Any]:
    blur = [noise(run.solver, int(run.d), run.used_eps, run.energy) for run in series.itertuples()]
    limit = extrapolate([int(d) for d in series.d], list(series.energy), blur)
    return asdict(limit) | {"levels": " ".join(map(str, limit.levels))}
