"""Targets for accuracy on deep grids."""

from collections.abc import Iterator

from qttfem.report.reference import ERROR_CONSTANT, EXACT_ENERGY
from qttfem.report.results import Results
from qttfem.report.targets.outcome import Outcome, by_default, outcome, runs_on
from qttfem.report.text import number, span
from qttfem.study.richardson import step

DEPTHS = (("triangle", 14), ("star", 12), ("star", 14), ("lshape", 12))
FIRST_LEVEL = 6  # On coarser grids the exact discrete error has itself not settled to c·h².
OFF_THE_LINE = 0.1
LIMIT_ERRORS = {"triangle": 1e-11, "star": 1e-10}


def second_order(results: Results) -> Iterator[Outcome]:
    for domain, depth in DEPTHS:
        goal = f"error within {OFF_THE_LINE:.0%} of c·h² up to d = {depth}"
        runs = by_default(runs_on(results, domain))
        runs = runs[(runs.index >= FIRST_LEVEL) & (runs.index <= depth)]
        failed = runs.status[runs.status != "converged"]
        if len(failed):
            yield outcome("Depth", domain, goal, f"d = {failed.index[0]:.0f} {failed.iloc[0]}", False)
        elif depth not in runs.index:
            yield outcome("Depth", domain, goal, f"no run at d = {depth}", None)
        else:
            off = (runs.error / (ERROR_CONSTANT[domain] * runs.index.map(step) ** 2) - 1).abs().max()
            measured = (
                f"within {off:.1%} for d = {span(runs.index)}; error {number(abs(runs.error[depth]), '.1e')}"
            )
            measured += f" at {number(runs.vertices[depth], '.1e')} vertices"
            yield outcome("Depth", domain, goal, measured, off <= OFF_THE_LINE)


def extrapolated(results: Results) -> Iterator[Outcome]:
    best = results.extrapolation[results.extrapolation.best]
    for domain, bound in LIMIT_ERRORS.items():
        measured, met = "no extrapolation", None
        for limit in results.of_built_in(best, domain).itertuples():
            error = abs(limit.energy - EXACT_ENERGY[domain])
            measured = f"off by {number(error, '.1e')}, estimate {number(limit.error_estimate, '.1e')}"
            met = error <= min(bound, limit.error_estimate)
        yield outcome(
            "Extrapolated energy", domain, f"within {number(bound)} and its own estimate", measured, met
        )
