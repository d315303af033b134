"""What version 0.1 left out of runs.csv, worked out from the columns that it has."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd

from qttfem.solvers.registry import all_solvers

_NO_USER_FOLDER = Path(__file__)


def described_runs(runs: pd.DataFrame) -> dict[str, Any]:
    """The columns that describe a run. Each was measured once, by a solver that still ships."""
    solvers = all_solvers(_NO_USER_FOLDER)
    columns: dict[str, list[Any]] = {"settings": [], "label": [], "family": []}
    for run in runs.to_dict("records"):
        settings, solver = _settings(run), solvers.get(run["solver"])
        columns["settings"].append(json.dumps(settings))
        columns["label"].append(solver.label(settings) if solver else run["solver"])
        columns["family"].append(solver.get("FAMILY", solver.name) if solver else run["solver"])
    described = {name: pd.Series(cells, runs.index, str) for name, cells in columns.items()}
    times = dict.fromkeys(("cpu_seconds_min", "cpu_seconds_max"), runs.get("cpu_seconds", math.nan))
    return described | times | {"shipped": True, "repeats": 1}


def _settings(run: dict[Any, Any]) -> dict[str, Any]:
    if not run.get("quadrature"):
        asked = str(run.get("run", "")).rpartition("-vertices")[2]
        return {"vertices": int(asked)} if asked.isdigit() else {}
    eps = None if run["eps_auto"] else run["eps"]
    return {"quadrature": run["quadrature"], "glue": run["glue"], "d": int(run["d"]), "eps": eps}
