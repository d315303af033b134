"""The paper's claims, one module for each: its `CLAIM`, its `RULE`, and `judge`, which applies the rule."""

import pandas as pd

from qttfem.report.claims import accuracy, assembly, bounds, eranks, memory, order, ordering, published
from qttfem.report.results import Results

CLAIMS = (order, accuracy, memory, eranks, assembly, ordering, bounds, published)


def verdict_table(results: Results) -> pd.DataFrame:
    """The rows of verdicts.csv."""
    rows = []
    for number, claim in enumerate(CLAIMS, start=1):
        judgement = claim.judge(results)
        rows.append((number, claim.CLAIM, judgement.verdict.value, judgement.finding, claim.RULE))
    return pd.DataFrame(rows, columns=["number", "claim", "verdict", "finding", "rule"])
