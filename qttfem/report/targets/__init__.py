"""Our own targets for depth, accuracy, speed and memory, each with the figure that a study measured."""

from dataclasses import astuple, fields

import pandas as pd

from qttfem.report.results import Results
from qttfem.report.targets import depth, growth, rivals
from qttfem.report.targets.outcome import Outcome, outcome
from qttfem.report.text import duration

PAPER_SECONDS = 15 * 60


def target_table(study: str, results: Results, total_seconds: float) -> pd.DataFrame:
    """The rows of targets.csv. Only the studies `deep` and `paper` have targets."""
    rows: list[Outcome] = []
    if study == "deep":
        for check in (depth.second_order, depth.extrapolated, rivals.ttpy, rivals.linear):
            rows += check(results)
        rows += [*growth.with_depth(results), *growth.with_patches(results), *rivals.unpromised(results)]
    if study == "paper":
        goal = f"at most {PAPER_SECONDS // 60} min on two cores"
        measured = f"{duration(total_seconds)} of measuring, before tables and figures"
        rows.append(outcome("The study's time", "", goal, measured, total_seconds <= PAPER_SECONDS))
    return pd.DataFrame(map(astuple, rows), columns=[field.name for field in fields(Outcome)])
