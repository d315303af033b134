"""Claim 8: the authors' published energies and eranks can be reproduced."""

import numpy as np
import pandas as pd

from qttfem.report.claims.published_tables import ENERGY_TOLERANCE, energy_rows, erank_rows, limit_rows
from qttfem.report.claims.selections import least_noisy
from qttfem.report.claims.verdict import Judgement, conjoin, untested, weigh
from qttfem.report.paper import (
    AUTHORS_SOLVER,
    PUBLISHED_ENERGY,
    PUBLISHED_EPS,
    PUBLISHED_ERANK,
)
from qttfem.report.results import Results
from qttfem.study.wording import number, span, spell

ERANK_TOLERANCE = 0.1
GLUING_MATTERS_TO = 4  # Up to this d, gluing the star's vertices moves the energy by more than that.

CLAIM = "The published energies and eranks are reproduced"
RULE = (
    f"On each grid take our most accurate energy, if it is as accurate as the authors' ε = "
    f"{spell(PUBLISHED_EPS)}. It passes if it is within {spell(ENERGY_TOLERANCE)} of the published one. The "
    f"authors join patches only along their sides, so up to d = {GLUING_MATTERS_TO} the star counts only if "
    f"we did so too. An erank of the star's B passes if it is within {ERANK_TOLERANCE:.0%}. The claim holds "
    "if all pass, and fails if no energy passes or no erank does."
)
FIGURES = ("published",)


def judge(results: Results) -> Judgement:
    energies, eranks = compare_energies(results), compare_eranks(results)
    counted = energies[energies.comparable]
    if counted.empty and eranks.empty:
        return untested(f"the paper's triangle or star, solved with ε ≤ {spell(PUBLISHED_EPS)}")
    gaps, shares = (counted.ours - counted.published).abs(), (eranks.ours / eranks.published - 1).abs()
    agrees = gaps <= ENERGY_TOLERANCE

    finding = _describe(gaps, counted.d) + " "
    finding += (
        f"Our eranks are within {shares.max():.1%} of the published ones."
        if len(shares)
        else "The eranks were not compared."
    )
    evidence = {
        "Energies; the published ones are from the authors' repository, github.com/RerRayne/qtt-laplace": (
            energy_rows(energies)
        ),
        "Extrapolated energies; the authors extrapolate from the energies above": limit_rows(results),
        "Erank of the star's B; the published ones are read off the authors' plot to ±2": erank_rows(eranks),
    }
    return Judgement(conjoin(weigh(agrees), weigh(shares <= ERANK_TOLERANCE)), finding, evidence)


def _describe(gaps: pd.Series, levels: pd.Series) -> str:
    agrees, clauses = gaps <= ENERGY_TOLERANCE, []
    if agrees.any():
        clauses.append(f"agree within {number(gaps[agrees].max(), '.1e')} at d = {span(levels[agrees])}")
    if not agrees.all():
        clauses.append(f"differ by {span(gaps[~agrees], '.1e')} at d = {span(levels[~agrees])}")
    return f"Our energies and the published ones {', and '.join(clauses) or 'were not compared'}."


def compare_energies(results: Results) -> pd.DataFrame:
    """A row for each published energy that the study has too, with the authors' gluing where it ran."""
    ours = least_noisy(results).query("quadrature == 'midpoint'")
    ours = ours[(ours.eps <= PUBLISHED_EPS) | (ours.noise <= ENERGY_TOLERANCE)]
    ttpy = results.runs[results.runs.solver == AUTHORS_SOLVER]
    ttpy = ttpy.query("status == 'converged' and quadrature == 'midpoint'")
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
