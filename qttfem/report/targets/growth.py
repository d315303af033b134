"""Targets for how time and memory grow with the grid and with the patches."""

from collections.abc import Iterator

import pandas as pd

from qttfem.report.results import Results
from qttfem.report.targets.outcome import Outcome, by_default, outcome, runs_on
from qttfem.report.text import duration, number

COARSE, FINE, STAR_LEVEL = 7, 14, 12
DEPTH_TIME, TRIANGLE_MB, STAR_MB = 60, 500, 1024
FEW, MANY = "strip-3", "strip-30"
PATCH_TIME, PATCH_MEMORY = 20, 10


def with_depth(results: Results) -> Iterator[Outcome]:
    coarse, fine = _run(results, "triangle", COARSE), _run(results, "triangle", FINE)
    goal = f"d = {COARSE} to {FINE}: at most {DEPTH_TIME}× the time"
    yield outcome("Growth in d", "triangle", goal, *_ratio(coarse, fine, "cpu_seconds", DEPTH_TIME))
    for domain, d, bound in (("triangle", FINE, TRIANGLE_MB), ("star", STAR_LEVEL, STAR_MB)):
        run = _run(results, domain, d)
        measured = _obstacle(run) or (f"{run.peak_mb:.0f} MB", run.peak_mb < bound)
        yield outcome("Growth in d", domain, f"d = {d}: under {bound} MB", *measured)


def with_patches(results: Results) -> Iterator[Outcome]:
    few, many = _run(results, FEW, COARSE), _run(results, MANY, COARSE)
    for column, bound, what in (("cpu_seconds", PATCH_TIME, "time"), ("peak_mb", PATCH_MEMORY, "memory")):
        goal = f"against {FEW} at d = {COARSE}: at most {bound}× the {what}"
        yield outcome("Growth in patches", MANY, goal, *_ratio(few, many, column, bound))


def _run(results: Results, domain: str, d: int) -> pd.Series:
    """The run with the default ε; its status is NaN if there is none."""
    return by_default(runs_on(results, domain)).reindex([d]).iloc[0]


def _obstacle(*runs: pd.Series) -> tuple[str, bool | None] | None:
    """Why `runs` give no figure, and whether that misses the target or leaves it unmeasured."""
    for run in runs:
        if pd.isna(run.status):
            return f"no run at d = {run.name}", None
        if run.status != "converged":
            return f"d = {run.name} {run.status}", False
    return None


def _ratio(small: pd.Series, large: pd.Series, column: str, bound: float) -> tuple[str, bool | None]:
    if obstacle := _obstacle(small, large):
        return obstacle
    ratio = large[column] / small[column]
    ends = (
        f"{run.peak_mb:.0f} MB" if column == "peak_mb" else duration(run[column]) for run in (small, large)
    )
    return f"{number(ratio)}× ({' to '.join(ends)})", ratio <= bound
