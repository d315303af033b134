"""The reference energy of each problem, from which every solver's error is measured."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, fields

import numpy as np
import pandas as pd

from qttfem.study.scoring.candidates import Candidate, candidates
from qttfem.study.wording import spell

SLACK = 3  # Two values contradict each other if they differ by more than this times their uncertainties.
CLOSED_FORM_ROUND_OFF = 2e-15


@dataclass(frozen=True)
class Reference:
    energy: float = np.nan
    uncertainty: float = np.nan
    origin: str = "none"
    note: str = ""


def reference_table(
    domains: pd.DataFrame,
    runs: pd.DataFrame,
    limits: pd.DataFrame,
    closed_forms: Mapping[str, tuple[float, str]],
) -> pd.DataFrame:
    """The rows of references.csv. `closed_forms` has the energy and its origin for the domains with one."""
    rows = []
    for domain in domains.itertuples():
        name = domain.domain
        if name in closed_forms:
            energy, origin = closed_forms[name]
            reference = Reference(energy, CLOSED_FORM_ROUND_OFF * abs(energy), origin)
        elif np.isfinite(domain.exact_energy + domain.exact_uncertainty):
            reference = Reference(domain.exact_energy, domain.exact_uncertainty, "the exact solution")
        else:
            reference = most_accurate(candidates(runs[runs.domain == name], limits[limits.domain == name]))
        rows.append((name, *astuple(reference)))
    return pd.DataFrame(rows, columns=["domain", *(field.name for field in fields(Reference))])


def most_accurate(offered: list[Candidate]) -> Reference:
    """The most certain of `offered`, which come in that order, among the values that most solvers support.

    Each solver speaks by its most certain value. A shipped solver, which the tests check, outweighs any
    number of plug-ins. If equally weighty solvers contradict each other, the uncertainty spans them all.
    """
    values = list({one.solver: one for one in reversed(offered)}.values())
    if not values:
        return Reference(note="No solver gave an error estimate, or converged over three refinements.")
    values.sort(key=lambda one: one.uncertainty)

    def support(value: Candidate) -> tuple[int, int]:
        # A vague value agrees with everything, so only its contradictions count against a sharper one.
        against = [other for other in values if not _agree(value, other)]
        return -sum(other.shipped for other in against), -len(against)

    standing = [
        one for one in values if all(support(one) >= support(o) for o in values if not _agree(one, o))
    ]
    chosen = standing[0]
    rivals = [other for other in standing if not _agree(chosen, other)]
    uncertainty = max([chosen.uncertainty, *(_reach(chosen, other) for other in rivals)])
    return Reference(chosen.energy, uncertainty, chosen.origin, _note(chosen, values, rivals))


def _agree(one: Candidate, other: Candidate) -> bool:
    """A plug-in that is compared with a shipped solver gets no slack."""
    slack = SLACK if one.shipped == other.shipped else 1
    return abs(one.energy - other.energy) <= slack * (one.uncertainty + other.uncertainty)


def _reach(one: Candidate, other: Candidate) -> float:
    """How far from `one` the true energy may lie if `other` is right."""
    return abs(one.energy - other.energy) + other.uncertainty


def _note(chosen: Candidate, values: list[Candidate], rivals: list[Candidate]) -> str:
    sentences = []
    for other in values:
        if not _agree(chosen, other):
            outcome = "so the uncertainty spans both" if other in rivals else "and is overruled"
            sentences.append(
                f"{other.solver} differs by {spell(abs(other.energy - chosen.energy))}, {outcome}."
            )
    agreeing = [other for other in values if other is not chosen and _agree(chosen, other)]
    if witnesses := [other for other in agreeing if _reach(chosen, other) <= abs(chosen.energy) / 10]:
        closest = min(witnesses, key=lambda other: _reach(chosen, other))
        sentences.append(f"{closest.solver} confirms it to {spell(_reach(chosen, closest))}.")
    return " ".join(sentences) or "No other solver confirms it."
