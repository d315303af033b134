"""Pairs of runs that differ in one thing alone: the depth of the grid, the patches, or the threads."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from qttfem.study.scoring.race import ratio
from qttfem.study.scoring.refinement import FINISHED

SCALING_COLUMNS = "domain solver label settings varied low high clock".split()  # noqa: SIM905
SCALING_COLUMNS += ["low_seconds", "high_seconds", "time_ratio", "low_mb", "high_mb"]


def scaling_table(runs: pd.DataFrame, domains: pd.DataFrame) -> pd.DataFrame:
    """The rows of scaling.csv.

    The deepest grid is paired with that of half the depth, and the most threads with the fewest. Domains
    named STEM-N that have N patches form a family, whose largest member is paired with its smallest.
    """
    patches = dict(zip(domains.domain, domains.patches, strict=True))
    series: dict[tuple[str, ...], dict[float, Any]] = {}
    for run in runs[runs.status.isin(FINISHED)].itertuples():
        for varied, size, domain, rest in _places(run, patches[run.domain]):
            series.setdefault((domain, run.solver, json.dumps(rest, sort_keys=True), varied), {})[size] = run

    rows = []
    for (domain, solver, settings, varied), by_size in series.items():
        high = max(by_size)
        low = high // 2 if varied == "d" else min(by_size)
        if low in by_size and low < high:
            small, large = by_size[low], by_size[high]
            clock = "wall" if varied == "threads" else "cpu"
            before, after = (getattr(run, f"{clock}_seconds") for run in (small, large))
            costs = (before, after, ratio(after, before), small.peak_mb, large.peak_mb)
            rows.append((domain, solver, small.label, settings, varied, low, high, clock, *costs))
    return pd.DataFrame(rows, columns=SCALING_COLUMNS)


def _places(run: Any, patches: int) -> Iterator[tuple[str, float, str, dict[str, Any]]]:
    """For each series that the run is in: what varies, its value here, the domain, and the other settings."""
    settings = {key: value for key, value in json.loads(run.settings or "{}").items() if value is not None}
    settings.pop("threads", None)
    yield "threads", run.threads, run.domain, settings
    if run.threads > 1:
        return
    if isinstance(d := settings.get("d"), int):
        yield "d", d, run.domain, {key: value for key, value in settings.items() if key != "d"}
    if family := re.fullmatch(rf"(.+)-{patches}", run.domain):
        yield "patches", patches, f"{family[1]}-N", settings
