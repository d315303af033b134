"""The evidence for claim 8: the authors' numbers beside ours, and why they differ where they do."""

from typing import Any

import pandas as pd

from qttfem.fem.nodal.accuracy import step
from qttfem.report.paper import PUBLISHED_ENERGY, PUBLISHED_LIMIT
from qttfem.report.results import Results
from qttfem.study.wording import Rows, number, spell

ENERGY_TOLERANCE = 5e-9
STALLS_FROM = 8
CLOSER = 4  # A gap is put down to the authors only if we are this many times closer to second order.


def energy_rows(energies: pd.DataFrame) -> Rows:
    rows = []
    for row in energies.itertuples():
        gap = row.published - row.ours
        if abs(gap) <= ENERGY_TOLERANCE:
            why = "Agree"
        elif not row.comparable:
            why = "Not counted: we glued vertices too"
        elif _authors_stalled(row):
            why = "Ours goes on converging at second order, and the authors' has stalled"
        else:
            why = "Unexplained"
        values = {"Published": row.published, "Ours": row.ours, "ttpy": row.ttpy}
        rows.append(
            {"Domain": row.domain, "d": number(row.d)}
            | {name: number(value, ".12f") for name, value in values.items()}
            | {"Published − ours": number(gap, ".1e"), "Why": why}
        )
    return rows


def _authors_stalled(row: Any) -> bool:
    """Whether a gap is the authors' doing: our energy is where second order leads, and theirs is not.

    The line E + c·h² is drawn through their own two energies before `STALLS_FROM`, so our runs have no say.
    """
    published = PUBLISHED_ENERGY[row.domain]
    coarse, fine = STALLS_FROM - 2, STALLS_FROM - 1
    constant = (published[coarse] - published[fine]) / (step(coarse) ** 2 - step(fine) ** 2)
    expected = published[fine] + constant * (step(row.d) ** 2 - step(fine) ** 2)
    return row.d >= STALLS_FROM and CLOSER * abs(row.ours - expected) < abs(row.published - expected)


def limit_rows(results: Results) -> Rows:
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


def erank_rows(eranks: pd.DataFrame) -> Rows:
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
