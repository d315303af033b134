"""Targets against ttpy and DOLFINx, and the comparisons for which we promise nothing.

Times are CPU seconds. A rival is always given its fastest run, and its leanest, that reaches the accuracy.
"""

from collections.abc import Iterator

import pandas as pd

from qttfem.plots.series import spell
from qttfem.report.results import Results
from qttfem.report.targets.outcome import Outcome, by_default, converged, outcome, runs_on
from qttfem.report.text import duration, number

DOMAINS = ("triangle", "star")
TTPY_LEVEL, TTPY_ACCURACY, TTPY_SPEED_UP = 6, 1e-7, 20
P1 = ("dolfinx-direct", "dolfinx-cg")
P1_VERTICES, P1_SPEED_UP, P1_MEMORY_SAVING = 4e6, 5, 20
MESH_SLACK = 0.95  # gmsh meets a number of vertices only roughly.


def ttpy(results: Results) -> Iterator[Outcome]:
    goal = f"{TTPY_SPEED_UP}× faster at d = {TTPY_LEVEL}, to a relative {spell(TTPY_ACCURACY)}"
    for domain in DOMAINS:
        runs = runs_on(results, domain)
        yield outcome("Against ttpy", domain, goal, *_race_ttpy(runs[runs.d == TTPY_LEVEL]))


def _race_ttpy(runs: pd.DataFrame) -> tuple[str, bool | None]:
    """All of our time against ttpy's call alone. Its energy counts if it is accurate, converged or not."""
    ours = converged(runs[runs.solver == "stable"])
    if not (ours.eps <= TTPY_ACCURACY / 100).any():
        return "no run tight enough to give the discrete energy", None
    accurate = (runs.energy / ours.energy[ours.eps.idxmin()] - 1).abs() <= TTPY_ACCURACY
    seconds = ours.cpu_seconds[accurate].min()
    theirs = runs[runs.solver == "ttpy"]
    # A run that was stopped might have been the fastest to arrive, so it competes with the time it had used.
    times = pd.concat(
        [theirs.solve_cpu_seconds[accurate], theirs.cpu_seconds[theirs.status == "timed-out"]]
    ).dropna()
    if times.empty:
        return "no ttpy run reached the accuracy", None
    fastest, ratio = theirs.loc[times.idxmin()], times.min() / seconds
    over = "over " if fastest.status == "timed-out" else ""
    measured = f"{over}{number(ratio)}× ({duration(seconds)} against {over}{duration(times.min())}"
    met = ratio >= TTPY_SPEED_UP
    return f"{measured} at ε = {spell(fastest.eps)})", met if met or not over else None


def linear(results: Results) -> Iterator[Outcome]:
    for domain in DOMAINS:
        runs = converged(runs_on(results, domain))
        large = runs[runs.solver.isin(P1) & (runs.vertices >= MESH_SLACK * P1_VERTICES)]
        theirs = large[large.vertices == large.vertices.min()]
        error = theirs.error.abs().max()
        ours = _reaching(_without_luck(runs), error)
        for column, factor, what in (
            ("cpu_seconds", P1_SPEED_UP, "time"),
            ("peak_mb", P1_MEMORY_SAVING, "memory"),
        ):
            goal = f"{factor}× less {what}, to its error at {number(P1_VERTICES, '.0e')} vertices"
            measured: tuple[str, bool | None]
            if theirs.empty:
                measured = "no P1 run of that size", None
            elif ours.empty:
                measured = f"no run of ours reached {number(error, '.1e')}", False
            else:
                saving = theirs[column].min() / ours[column].min()
                text = f"{number(saving)}× ({_versus(ours, theirs, column)}), to {number(error, '.1e')}"
                best = ours.loc[ours[column].idxmin()]
                text += f", at d = {best.d:.0f} and ε = {number(best.eps, '.0e')}"
                measured = text, saving >= factor
            yield outcome("Against DOLFINx P1", domain, goal, *measured)


def unpromised(results: Results) -> Iterator[Outcome]:
    """Where we lose: P1 on coarse meshes, and P2, at the finest error that both sides reach."""
    for domain in DOMAINS:
        runs = converged(runs_on(results, domain))
        ours = by_default(runs)
        for name, solvers in (("P1", P1), ("P2", ("dolfinx-p2",))):
            theirs = runs[runs.solver.isin(solvers)]
            errors = [error for error in theirs.error.abs() if len(_reaching(ours, error))]
            if not errors:
                continue
            finest = min(errors)
            for column, what in (("cpu_seconds", "time"), ("peak_mb", "memory")):
                lost = [
                    e for e in errors if _reaching(theirs, e)[column].min() < _reaching(ours, e)[column].min()
                ]
                costs = _versus(_reaching(ours, finest), _reaching(theirs, finest), column)
                measured = f"to {number(finest, '.1e')}: {costs}"
                result = "ahead" if not lost else "behind" if len(lost) == len(errors) else "mixed"
                if result == "mixed":
                    measured += f"; {name} wins at errors as small as {number(min(lost), '.1e')}"
                yield Outcome(f"At equal error, {name}: {what}", domain, "none", measured, result)


def _without_luck(runs: pd.DataFrame) -> pd.DataFrame:
    """Our runs at any ε, with the solver's error added to the grid's, so that the two cannot cancel."""
    ours = runs[runs.solver == "stable"]
    of_grid = ours.d.map(by_default(runs).error)
    return ours.assign(error=of_grid.abs() + (ours.error - of_grid).abs())


def _reaching(runs: pd.DataFrame, error: float) -> pd.DataFrame:
    return runs[runs.error.abs() <= error]


def _versus(ours: pd.DataFrame, theirs: pd.DataFrame, column: str) -> str:
    least = (runs[column].min() for runs in (ours, theirs))
    return " against ".join(f"{value:,.0f} MB" if column == "peak_mb" else duration(value) for value in least)
