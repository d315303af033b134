"""The race: the least time and memory in which each entrant reaches each accuracy, and who wins.

An entrant is a label: a solver, or one way of using it such as "DOLFINx P2, graded". All functions take runs
that have been `scored`.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

type Row = dict[Any, Any]

OURS = "qtt"
"""The `family` of our own methods."""
ACCURACIES = [float(f"1e-{digits}") for digits in range(1, 14)]
_OF_THE_FASTEST = (
    "solver label family run status cpu_seconds cpu_seconds_min cpu_seconds_max repeats max_rank"
)
RACE_COLUMNS = [
    *("domain", "accuracy", *_OF_THE_FASTEST.split(), "reached", "time_ratio", "fastest"),
    *("peak_mb", "leanest_run", "memory_ratio", "leanest"),
]
WINNER_COLUMNS = ["domain", "accuracy", "label", "family", "cost", "runner_up", "lead", "close"]


def is_comparable(runs: pd.DataFrame) -> pd.Series:
    """Whether a run had one thread and a variational energy. With only the sides glued there is none."""
    return ~(runs.threads > 1) & (runs.glue != "sides")


def entered(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that take part: the comparable ones that are credited with an accuracy."""
    return runs[is_comparable(runs) & runs.accuracy.notna()]


def race_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows of race.csv: one for each domain, accuracy and entrant that reaches it, the fastest first."""
    rows: list[Row] = []
    for _, own in entered(runs).groupby("domain", sort=False):
        by_time, by_memory = (_cheapest_first(own, cost) for cost in ("cpu_seconds", "peak_mb"))
        for accuracy in ACCURACIES:
            rows += _heat(_first_to_reach(by_time, accuracy), _first_to_reach(by_memory, accuracy), accuracy)
    table = pd.DataFrame(rows, columns=RACE_COLUMNS)
    return table.astype({"accuracy": float, "cpu_seconds": float, "peak_mb": float, "fastest": bool})


def _cheapest_first(runs: pd.DataFrame, cost: str) -> list[Row]:
    return runs.sort_values(cost, kind="stable").to_dict("records")


def _first_to_reach(runs: list[Row], accuracy: float) -> list[Row]:
    """Each entrant's first run that is accurate enough."""
    first: dict[str, Row] = {}
    for run in runs:
        if run["accuracy"] <= accuracy:
            first.setdefault(run["label"], run)
    return list(first.values())


def _heat(fastest: list[Row], leanest: list[Row], accuracy: float) -> Iterator[Row]:
    lean_runs = {run["label"]: run for run in leanest}
    for run in fastest:
        lean = lean_runs[run["label"]]
        yield run | {
            "accuracy": accuracy,
            "reached": run["accuracy"],
            "time_ratio": ratio(run["cpu_seconds"], fastest[0]["cpu_seconds"]),
            "fastest": run is fastest[0],
            "peak_mb": lean["peak_mb"],
            "leanest_run": lean["run"],
            "memory_ratio": ratio(lean["peak_mb"], leanest[0]["peak_mb"]),
            "leanest": lean is leanest[0],
        }


def contested(race: pd.DataFrame) -> pd.DataFrame:
    """`race` without each domain's coarsest accuracies, for as long as the next has the very same runs.

    No entrant was run for those accuracies, so they say nothing of what they would cost.
    """
    kept = []
    for _, own in race.groupby("domain", sort=False):
        heats = {accuracy: set(heat.run) for accuracy, heat in own.groupby("accuracy")}
        first = min(accuracy for accuracy, runs in heats.items() if runs == heats[max(heats)])
        kept += list(own.index[own.accuracy <= first])
    return race.loc[kept]


def winners(race: pd.DataFrame, cost: str = "cpu_seconds") -> pd.DataFrame:
    """For each domain and accuracy, the entrant with the least `cost`, which is time or "peak_mb".

    The `runner_up` is the best entrant of another solver, and `lead` is its cost over the winner's; NaN if no
    other solver got there. The finish is `close` if the ranges of their repeated times overlap.
    """
    rows = []
    for (domain, accuracy), heat in race.groupby(["domain", "accuracy"], sort=False):
        first, *others = _cheapest_first(heat, cost)
        second = next((other for other in others if other["solver"] != first["solver"]), None)
        margin: tuple[str, float, bool] = ("", np.nan, False)
        if second:
            close = cost == "cpu_seconds" and first["cpu_seconds_max"] >= second["cpu_seconds_min"]
            margin = (second["label"], ratio(second[cost], first[cost]), close)
        rows.append((domain, accuracy, first["label"], first["family"], first[cost], *margin))
    return pd.DataFrame(rows, columns=WINNER_COLUMNS)


def finest_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Each entrant's most accurate run on each domain. Of those within a tenth of the best, the fastest."""
    runs = entered(runs)
    best = runs.groupby(["domain", "label"]).accuracy.transform("min")
    chosen = runs[runs.accuracy <= 1.1 * best].sort_values("cpu_seconds").drop_duplicates(["domain", "label"])
    return runs[runs.index.isin(chosen.index)]


def ratio(cost: float, least: float) -> float:
    """`cost` over `least`; NaN if that is too small to have been measured."""
    return cost / least if least > 0 else np.nan
