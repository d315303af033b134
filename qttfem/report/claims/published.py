"""Claim 8: the authors' published energies and eranks can be reproduced."""

import numpy as np
import pandas as pd

from qttfem.plots.series import spell
from qttfem.report.claims.verdict import Judgement, Rows, conjoin, untested, weigh
from qttfem.report.reference import PUBLISHED_ENERGY, PUBLISHED_EPS, PUBLISHED_ERANK, PUBLISHED_LIMIT
from qttfem.report.results import Results
from qttfem.report.text import number, span

ENERGY_TOLERANCE = 5e-9
ERANK_TOLERANCE = 0.1
GLUING_MATTERS_TO = 4  # Up to this d, gluing the star's vertices moves the energy by more than that.
STALLS_FROM = 8

CLAIM = "The published energies and eranks are reproduced"
RULE = (
    f"Our most accurate energy on each grid, if ε is at most the authors' {spell(PUBLISHED_EPS)} or as "
    f"good, passes if it is within {spell(ENERGY_TOLERANCE)} of the published one. The authors glue sides "
    f"only, so up to d = {GLUING_MATTERS_TO} the star counts only if we did too. An erank of the star's B "
    f"passes within {ERANK_TOLERANCE:.0%}. The claim holds if all pass, and fails if no energy or no erank "
    "does."
)
FIGURES = ("published",)


def judge(results: Results) -> Judgement:
    energies, eranks = compare_energies(results), compare_eranks(results)
    counted = energies[energies.comparable]
    if counted.empty and eranks.empty:
        return untested(f"the paper's triangle or star, solved with ε ≤ {spell(PUBLISHED_EPS)}")
    gaps, shares = (counted.ours - counted.published).abs(), (eranks.ours / eranks.published - 1).abs()
    agrees = gaps <= ENERGY_TOLERANCE

    clauses = []
    if agrees.any():
        clauses.append(f"agree within {number(gaps[agrees].max(), '.1e')} at d = {span(counted.d[agrees])}")
    if not agrees.all():
        clauses.append(f"differ by {span(gaps[~agrees], '.1e')} at d = {span(counted.d[~agrees])}")
    finding = f"Energies {' and '.join(clauses) or 'were not compared'}. "
    finding += f"Eranks are within {shares.max():.1%}." if len(shares) else "Eranks were not compared."
    evidence = {
        "Energies; the published ones are from the authors' repository, github.com/RerRayne/qtt-laplace": (
            _energy_rows(energies)
        ),
        "Extrapolated energies; the authors extrapolate from the energies above": _limit_rows(results),
        "Erank of the star's B; the published ones are read off the authors' plot to ±2": _erank_rows(eranks),
    }
    return Judgement(conjoin(weigh(agrees), weigh(shares <= ERANK_TOLERANCE)), finding, evidence)


def compare_energies(results: Results) -> pd.DataFrame:
    """A row for each published energy that the study has too, with the authors' gluing where it ran."""
    ours = results.sharpest[results.sharpest.quadrature == "midpoint"]
    ours = ours[(ours.eps <= PUBLISHED_EPS) | (ours.noise <= ENERGY_TOLERANCE)]
    ttpy = results.runs.query("solver == 'ttpy' and status == 'converged' and quadrature == 'midpoint'")
    rows = []
    for domain, published in PUBLISHED_ENERGY.items():
        for run in (
            results.of_built_in(ours, domain).sort_values(["d", "glue"]).groupby("d").tail(1).itertuples()
        ):
            if run.d in published:
                # Every two patches of the triangle share a side, so there the gluing makes no difference.
                either = domain == "triangle" or run.d > GLUING_MATTERS_TO
                peers = ttpy[(ttpy.domain == domain) & (ttpy.d == run.d) & (either | (ttpy.glue == run.glue))]
                peer = peers.sort_values("eps").energy.iloc[0] if len(peers) else np.nan
                like = either or run.glue == "sides"
                rows.append((domain, run.d, published[run.d], run.energy, peer, run.noise, like))
    return pd.DataFrame(
        rows, columns=["domain", "d", "published", "ours", "ttpy", "noise", "comparable"]
    ).astype({"comparable": bool})


def compare_eranks(results: Results) -> pd.DataFrame:
    """A row for each published erank that the study has too."""
    published = [(d, eps, rank) for d, ranks in PUBLISHED_ERANK.items() for eps, rank in ranks.items()]
    ours = results.of_built_in(results.eranks[results.eranks.status == "done"], "star")
    table = pd.DataFrame(published, columns=["d", "eps", "published"])
    return table.merge(ours[["d", "eps", "erank_B"]].rename(columns={"erank_B": "ours"}))


def _energy_rows(energies: pd.DataFrame) -> Rows:
    rows = []
    for row in energies.itertuples():
        gap = row.published - row.ours
        if abs(gap) <= ENERGY_TOLERANCE:
            why = "Agree"
        elif not row.comparable:
            why = "Not counted: we glued vertices too"
        elif row.d >= STALLS_FROM and row.noise < abs(gap):
            why = "More than our run can be off: the authors' convergence has stalled"
        else:
            why = "Unexplained"
        values = {"Published": row.published, "Ours": row.ours, "ttpy": row.ttpy}
        rows.append(
            {"Domain": row.domain, "d": number(row.d)}
            | {name: number(value, ".12f") for name, value in values.items()}
            | {"Published − ours": number(gap, ".1e"), "Why": why}
        )
    return rows


def _limit_rows(results: Results) -> Rows:
    best = results.extrapolation[results.extrapolation.best]
    return [
        {
            "Domain": domain,
            "Published": number(published, ".12f"),
            "Ours": number(limit.energy, ".12f"),
            "Our error estimate": number(limit.error_estimate, ".1e"),
            "Published − ours": number(published - limit.energy, ".1e"),
        }
        for domain, published in PUBLISHED_LIMIT.items()
        for limit in results.of_built_in(best, domain).itertuples()
    ]


def _erank_rows(eranks: pd.DataFrame) -> Rows:
    return [
        {
            "d": number(row.d),
            "ε": spell(row.eps),
            "Published": number(row.published),
            "Ours": number(row.ours, ".1f"),
            "Difference": f"{row.ours / row.published - 1:+.1%}",
        }
        for row in eranks.itertuples()
    ]
