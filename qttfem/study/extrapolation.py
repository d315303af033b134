"""The table of extrapolated energies: one row for each series of runs that differ only in d.

A solver's runs are extrapolated if `d` is among their settings. It may return the grid step `h`, its `noise`
and an `unresolved_energy`, as `Level` defines them. The defaults are the step of a grid with 2^d nodes a
side, ε·|energy| and zero.
"""

import json
from dataclasses import asdict
from typing import Any

import pandas as pd

from qttfem.fem.nodal.accuracy import step
from qttfem.study.released import completed_runs
from qttfem.study.richardson import Level, extrapolate
from qttfem.study.tables import make_table

SERIES = ["domain", "solver", "quadrature", "glue", "eps", "eps_auto"]


def extrapolation_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Each domain's most certain limit is marked `best`, unless a finer series contradicts it."""
    series: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
    for record in completed_runs(runs).to_dict("records"):
        run = {key: value for key, value in record.items() if pd.notna(value) and value != ""}
        settings = json.loads(run["settings"]) if "settings" in run else {"d": run.get("d")}
        if "d" in run and settings.pop("d", None) is not None:
            shown = run | ({"eps": None} if run.get("eps_auto") else {})
            others = json.dumps(
                {key: value for key, value in settings.items() if key not in SERIES}, sort_keys=True
            )
            if not ("eps" in settings or run.get("quadrature")):  # The solver chose ε for each level.
                shown["eps"] = None
            series.setdefault((*map(shown.get, SERIES), others), []).append(run)
    rows = [dict(zip(SERIES, key[:-1], strict=True)) | _limit(members) for key, members in series.items()]
    best: dict[str, dict[str, Any]] = {}
    candidates = [row for row in rows if row["energy"] is not None and not _is_overruled(row, rows)]
    for row in sorted(candidates, key=lambda row: (row["quadrature"] == "gauss", row["error_estimate"])):
        best.setdefault(row["domain"], row)
    return make_table("extrapolation", (row | {"best": best.get(row["domain"]) is row} for row in rows))


def _limit(runs: list[dict[str, Any]]) -> dict[str, Any]:
    levels = {level.d: level for level in map(_level, runs)}
    limit = extrapolate(levels.values())
    return asdict(limit) | {
        "levels": " ".join(map(str, limit.levels)),
        "finest": max(limit.levels, default=0),
    }


def _level(run: dict[str, Any]) -> Level:
    d, energy, status = int(run["d"]), run.get("energy", float("nan")), run["status"]
    noise = run.get("noise", run.get("eps", 0.0) * abs(energy))
    failure = "" if status == "converged" else run.get("reason", status)
    return Level(d, run.get("h", step(d)), energy, noise, run.get("unresolved_energy", 0.0), failure)


def _is_overruled(row: dict[str, Any], rows: list[dict[str, Any]]) -> bool:
    """Whether a limit from finer grids of the same domain has an error bar that does not meet this one's."""
    return any(
        abs(other["energy"] - row["energy"]) > other["error_estimate"] + row["error_estimate"]
        for other in rows
        if other["domain"] == row["domain"] and other["finest"] > row["finest"]
    )
