"""Claim 2: a smaller energy error than FEniCS at equal vertices."""

import pandas as pd

from qttfem.report.claims.selections import grid_curves, linear_elements
from qttfem.report.claims.verdict import Judgement, deciding_method, untested, weigh
from qttfem.report.fits import at_vertices
from qttfem.report.paper import METHODS
from qttfem.report.results import Results
from qttfem.study.wording import MISSING, listing, number, span, spell

CLAIM = "The error is smaller than FEniCS's at equal vertices"
RULE = (
    "Interpolate the error of DOLFINx P1 on log-log axes to the vertices of each QTT run. A run passes if it "
    "converged and its error is smaller; it is left out if the reference's uncertainty could reverse that. "
    "The claim holds if all runs pass, and fails if none does. The runs of method paper decide if there are "
    "any, and otherwise those of method stable."
)
FIGURES = ("benchmark",)


def judge(results: Results) -> Judgement:
    runs = _compare(grid_curves(results))
    if runs.empty:
        return untested("QTT and DOLFINx runs of like size, and a reference energy")
    evidence = [
        {
            "Domain": domain,
            "Series": series,
            "Compared at d": span(rows.d),
            "FEniCS error ÷ ours, while smaller": span(rows.gain[rows.passes.cummin()], ".2g"),
            "First not smaller at": _end(rows),
        }
        for (domain, series), rows in runs.groupby(["domain", "series"], sort=False)
    ]
    deciding = runs[runs.solver == deciding_method(runs)]
    tables = {"Where the advantage ends": evidence}
    return Judgement(weigh(deciding.passes), _describe(deciding), tables)


def _compare(runs: pd.DataFrame) -> pd.DataFrame:
    """Our runs that can be compared, with `gain` (DOLFINx's error over ours) and `passes`."""
    ours = runs[runs.solver.isin(METHODS) & (runs.status != "skipped")]
    rival = pd.Series(float("nan"), ours.index)
    for domain, rows in linear_elements(runs).groupby("domain"):
        rival.update(at_vertices(rows, rows.error.abs(), ours.vertices[ours.domain == domain]))
    converged = ours.status == "converged"
    decided = (rival - ours.error.abs()).abs() > 2 * ours.uncertainty
    ours = ours.assign(gain=rival / ours.error.abs(), passes=converged & (ours.error.abs() < rival))
    return ours[rival.notna() & (decided | ~converged)]


def _end(rows: pd.DataFrame) -> str:
    if rows.passes.all():
        return MISSING
    first = rows[~rows.passes].iloc[0]
    cause = "" if first.status == "converged" else f", {first.status}"
    return f"d = {first.d:.0f} ({first.vertices:,.0f} vertices{cause})"


def _describe(runs: pd.DataFrame) -> str:
    if not runs.passes.any():
        return f"QTT's error is not smaller in any of the {len(runs)} runs that were compared."
    finding = f"QTT's error is smaller than FEniCS's in {runs.passes.sum()} of {len(runs)} runs, "
    finding += f"by a median factor of {number(runs.gain[runs.passes].median(), '.2g')}."
    lost = runs[~runs.passes]
    tolerance = lost.eps.where(~lost.eps_auto, 0)
    ends = [
        f"d = {span(rows.groupby('domain').d.min())} for {f'ε = {spell(eps)}' if eps else 'the default ε'}"
        for eps, rows in reversed(list(lost.groupby(tolerance)))
    ]
    return f"{finding} The advantage ends at {listing(ends)}." if ends else finding
