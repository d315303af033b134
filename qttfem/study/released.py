"""What version 0.1 left out of runs.csv, worked out from the columns that it has."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd

from qttfem.fem.nodal.accuracy import ROUNDING_GROWTH, noise
from qttfem.solvers.registry import all_solvers

_NO_USER_FOLDER = Path(__file__)


def completed_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """`runs` as they are, unless version 0.1 wrote them. It measured each once, with a solver that ships."""
    if "settings" in runs:
        return runs
    solvers = all_solvers(_NO_USER_FOLDER)
    columns: dict[str, list[Any]] = {"settings": [], "label": [], "family": []}
    for run in runs.to_dict("records"):
        settings, solver = _settings(run), solvers.get(run["solver"])
        columns["settings"].append(json.dumps(settings))
        columns["label"].append(solver.label(settings) if solver else run["solver"])
        columns["family"].append(solver.get("FAMILY", solver.name) if solver else run["solver"])
    described = {name: pd.Series(cells, runs.index, str) for name, cells in columns.items()}
    times = dict.fromkeys(("cpu_seconds_min", "cpu_seconds_max"), runs.get("cpu_seconds", math.nan))
    noises = pd.Series(map(_noise, runs.to_dict("records")), runs.index, float)
    return runs.assign(**described, **times, noise=noises, shipped=True, repeats=1)


def _noise(run: dict[Any, Any]) -> float:
    if run["solver"] not in ROUNDING_GROWTH:
        return math.nan
    return noise(run["solver"], run["d"], run["eps"], run["energy"])


def _settings(run: dict[Any, Any]) -> dict[str, Any]:
    if not run.get("quadrature"):
        asked = str(run.get("run", "")).rpartition("-vertices")[2]
        return {"vertices": int(asked)} if asked.isdigit() else {}
    eps = None if run["eps_auto"] else run["eps"]
    return {"quadrature": run["quadrature"], "glue": run["glue"], "d": int(run["d"]), "eps": eps}
