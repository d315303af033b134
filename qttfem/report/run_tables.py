"""Tables for people about the runs themselves: their estimates, their failures and their provenance."""

from collections.abc import Mapping
from typing import Any

from qttfem.report.cells import describe
from qttfem.report.results import Results
from qttfem.study.wording import MISSING, Rows, duration, number, spell


def estimate_rows(results: Results) -> Rows:
    """Every run that estimated its own error, beside that error."""
    return [
        {
            "Problem": run.domain,
            "Entrant": run.label,
            "Settings": describe(run.settings),
            "Status": run.status,
            "d": number(run.d),
            "Rank": number(run.max_rank),
            "Estimate": number(run.error_estimate, ".1e"),
            "Error": number(abs(run.error), ".1e"),
            "Covered": run.covered,
        }
        for run in results.runs[results.runs.covered != ""].itertuples()
    ]


def limit_rows(results: Results) -> Rows:
    """Each domain's best extrapolation, or why it has none."""
    limits = results.extrapolation.sort_values(["best", "eps"], ascending=[False, True])
    return [
        {
            "Problem": domain,
            "Energy": number(limit.energy, ".13g"),
            "Error estimate": number(limit.error_estimate, ".1e"),
            "Order": number(limit.order, ".3f"),
            "Solver": limit.solver,
            "Levels d": limit.levels or MISSING,
            "Note": limit.reason or MISSING,
        }
        for domain in results.domains.domain
        for limit in limits[limits.domain == domain].head(1).itertuples()
    ]


def failure_rows(results: Results) -> Rows:
    """Every job that failed, stalled or was skipped."""
    rows = []
    for point in results.failures().itertuples():
        if point.table == "runs":
            job, settings = point.label, describe(point.settings)
        else:
            job, settings = (
                point.table,
                f"d {number(point.d)}" + f", eps {spell(point.eps)}" * (point.eps > 0),
            )
        row = {"Problem": point.domain, "Job": job, "Settings": settings or MISSING}
        rows.append(row | {"Status": point.status, "Reason": point.reason})
    return rows


def facts(provenance: Mapping[str, Any]) -> dict[str, str]:
    """Where the numbers come from."""
    machine = provenance["machine"]
    return {
        "Commit": provenance["commit"] or "not run from a checkout",
        "Finished": provenance["finished"] or MISSING,
        "Total time": f"{duration(provenance['total_seconds'])} by the clock, for {provenance['jobs']} jobs "
        f"that took {duration(provenance['job_seconds'])} in all",
        "Machine": f"{machine['processor']}, {machine['cores']} cores, {machine['memory_mb'] / 1024:.0f} GB; "
        f"{machine['system']}",
        "BLAS": provenance["blas"],
        "Versions": ", ".join(f"{name} {version}" for name, version in provenance["versions"].items()),
    }
