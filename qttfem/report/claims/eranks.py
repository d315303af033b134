"""Claim 4: eranks grow slowly with the vertices, and how they grow with accuracy."""

import numpy as np
import pandas as pd

from qttfem.report.claims.selections import eranks_by_grid
from qttfem.report.claims.verdict import Judgement, conjoin, untested, weigh, yes_no
from qttfem.report.fits import exponent
from qttfem.report.results import Results
from qttfem.study.wording import Rows, listing, number, span, spell

OPERATORS = ("A_m", "B_mm", "B_mp", "B", "g")
FIRST_LEVEL = 5  # On coarser grids the ranks are held down by the size of the matrix.
STEEPEST = 0.15

CLAIM = "Eranks grow slowly with vertices and accuracy"
RULE = (
    f"Fit erank ∝ vertices^p over d ≥ {FIRST_LEVEL} for A_m, B_mm, B_mp, B and g; a fit passes if p ≤ "
    f"{STEEPEST}, so that a hundred times the vertices at most double the erank. At each d with three or "
    "more ε, the erank of B passes if it grows by no larger a factor than the number of digits, log(1/ε). "
    "The claim holds if everything passes. It fails if all the fits fail, or all the tests against ε do."
)
FIGURES = ("eranks", "benchmark")


def judge(results: Results) -> Judgement:
    grids, grid_rows, with_vertices = _with_vertices(eranks_by_grid(results))
    digits, digit_rows, with_accuracy = _with_accuracy(results.eranks)
    if not grids and not digits:
        return untested(f"eranks on two grids from d = {FIRST_LEVEL}, or at three values of ε")
    evidence = {
        "Erank on the finest grid, and the fitted p": grid_rows,
        "Erank of B against accuracy": digit_rows,
    }
    return Judgement(conjoin(weigh(grids), weigh(digits)), f"{with_vertices} {with_accuracy}", evidence)


def _with_vertices(eranks: pd.DataFrame) -> tuple[list[bool], Rows, str]:
    powers: list[tuple[str, float]] = []
    evidence = []
    for domain, rows in eranks[(eranks.status == "done") & (eranks.d >= FIRST_LEVEL)].groupby(
        "domain", sort=False
    ):
        row = {"Domain": domain, "ε": spell(rows.eps.iloc[0]), "Levels d": span(rows.d)}
        for operator in OPERATORS:
            ranks = rows.sort_values("d")[f"erank_{operator}"]
            if len(ranks := ranks[ranks > 0]) > 1:  # A single patch has no B_mp.
                powers.append((operator, power := exponent(rows.vertices[ranks.index], ranks)))
                row[operator] = f"{ranks.iloc[-1]:.1f} (p = {power:z.2f})"
        if len(rows) > 1:
            evidence.append(row)
    if not powers:
        return [], [], "Growth with the vertices was not measured."
    steep = [operator for operator, power in powers if power > STEEPEST]
    finding = (
        f"No erank grows faster than the number of vertices to the power {max(p for _, p in powers):z.2f}"
    )
    finding += f", which is too fast for {listing(steep)}." if steep else "."
    return [power <= STEEPEST for _, power in powers], evidence, finding


def _with_accuracy(eranks: pd.DataFrame) -> tuple[list[bool], Rows, str]:
    checks, evidence, slopes, linear = [], [], [], []
    for (domain, d), rows in eranks[eranks.status == "done"].groupby(["domain", "d"], sort=False):
        if len(rows) < 3:
            continue
        rows = rows.sort_values("eps", ascending=False)
        digits, ranks = -np.log10(rows.eps.to_numpy()), rows.erank_B.to_numpy()
        line, growth = np.polyfit(digits, ranks, 1), np.polyfit(digits, np.log(ranks), 1)
        misfits = [
            np.std(ranks - fit) for fit in (np.polyval(line, digits), np.exp(np.polyval(growth, digits)))
        ]
        checks.append(bool(ranks[-1] / ranks[0] <= digits[-1] / digits[0]))
        slopes.append(line[0])
        linear.append(misfits[0] <= misfits[1] + 1e-9)
        evidence.append(
            {
                "Domain": domain,
                "d": number(d),
                "ε": f"{spell(rows.eps.iloc[0])} to {spell(rows.eps.iloc[-1])}",
                "Erank": f"{ranks[0]:.0f} to {ranks[-1]:.0f}",
                "Gain for each digit": number(line[0], "z.1f"),
                "Misfit of a line": number(misfits[0], ".1f"),
                "Misfit of an exponential": number(misfits[1], ".1f"),
                "Passes": yes_no(checks[-1]),
            }
        )
    if not checks:
        return [], [], "Growth with accuracy was not measured."
    finding = (
        f"The erank of the matrix B grows by {span(slopes, 'z.1f')} for each digit of ε. "
        f"A straight line fits that growth better than the paper's exponential in {sum(linear)} of "
        f"{len(linear)} cases."
    )
    return checks, evidence, finding
