"""A row of the target table, and the runs that targets are measured on."""

from dataclasses import dataclass

import pandas as pd

from qttfem.report.reference import EXACT_ENERGY
from qttfem.report.results import Results


@dataclass(frozen=True)
class Outcome:
    target: str
    domain: str
    goal: str
    measured: str
    result: str
    """met, missed or not measured; where there is no goal, ahead, mixed or behind."""


def outcome(target: str, domain: str, goal: str, measured: str, met: bool | None) -> Outcome:
    """`met` is None if the study lacks the runs, and then `measured` says which."""
    return Outcome(
        target, domain, goal, measured, "not measured" if met is None else "met" if met else "missed"
    )


def runs_on(results: Results, domain: str) -> pd.DataFrame:
    """The domain's runs, less Gauss and sides-only ones, with `error` from the exact energy if known."""
    runs = results.runs[(results.runs.quadrature != "gauss") & (results.runs.glue != "sides")]
    if domain not in EXACT_ENERGY:
        return runs[runs.domain == domain]
    runs = results.of_built_in(runs, domain)
    return runs.assign(error=runs.energy - EXACT_ENERGY[domain])


def by_default(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of method `stable` with its own choice of ε, by d."""
    return (
        runs[(runs.solver == "stable") & runs.eps_auto & (runs.status != "skipped")]
        .set_index("d")
        .sort_index()
    )


def converged(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs.status == "converged"]
