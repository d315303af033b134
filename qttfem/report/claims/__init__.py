"""The paper's claims, one module for each: its `CLAIM`, its `RULE`, and `judge`, which applies the rule."""

import pandas as pd

from qttfem.report.claims import accuracy, assembly, bounds, eranks, memory, order, ordering, published
from qttfem.report.claims.verdict import Verdict
from qttfem.report.results import Results
from qttfem.study.wording import listing

CLAIMS = (order, accuracy, memory, eranks, assembly, ordering, bounds, published)


def tally(verdicts: list[Verdict]) -> str:
    """The answer to which claims hold, from the verdict on each of the `CLAIMS`."""
    endings = {
        Verdict.HOLDS: ("holds", "hold"),
        Verdict.CONDITIONAL: ("holds with conditions", "hold with conditions"),
        Verdict.FAILS: ("fails", "fail"),
        Verdict.UNTESTED: ("is not tested in this study", "are not tested in this study"),
    }
    counts = {verdict: verdicts.count(verdict) for verdict in endings}
    clauses = [f"{count} {endings[verdict][count > 1]}" for verdict, count in counts.items() if count]
    return f"Of the paper's {len(verdicts)} claims, {listing(clauses)}."


def verdict_table(results: Results) -> pd.DataFrame:
    """The rows of verdicts.csv."""
    rows = []
    for number, claim in enumerate(CLAIMS, start=1):
        judgement = claim.judge(results)
        rows.append((number, claim.CLAIM, judgement.verdict.value, judgement.finding, claim.RULE))
    return pd.DataFrame(rows, columns=["number", "claim", "verdict", "finding", "rule"])
