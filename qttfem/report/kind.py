"""A kind of figure: how it is drawn from a study's results, and its caption."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from qttfem.report.results import Results

CROSSES = "A cross is a run that failed. If it is on the top edge, the run left no value."


@dataclass(frozen=True)
class Kind:
    draw: Callable[[Results, str], Figure]
    """From the results and, if the kind has a figure for each domain, the domain's name."""
    caption: str


def on(table: pd.DataFrame, domain: str) -> pd.DataFrame:
    """The rows for one domain."""
    return table[table.domain == domain]
