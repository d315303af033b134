"""Verdicts, and how the checks of a rule add up to one."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

import pandas as pd

from qttfem.study.wording import Rows


class Verdict(StrEnum):
    HOLDS = "holds"
    CONDITIONAL = "holds with conditions"
    FAILS = "fails"
    UNTESTED = "not tested in this study"


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    finding: str
    """What was measured, in a sentence or two."""
    evidence: dict[str, Rows] = field(default_factory=dict)
    """Tables by their captions."""


def untested(need: str) -> Judgement:
    """The judgement of a claim for which the study lacks `need`."""
    return Judgement(Verdict.UNTESTED, f"The study would need {need}.")


def weigh(checks: Iterable[bool], complete: bool = True) -> Verdict:
    """Holds if every check passes and they cover the claim (`complete`); fails if none passes."""
    outcomes = list(checks)
    if not outcomes:
        return Verdict.UNTESTED
    if not any(outcomes):
        return Verdict.FAILS
    return Verdict.HOLDS if all(outcomes) and complete else Verdict.CONDITIONAL


def conjoin(*parts: Verdict) -> Verdict:
    """The verdict on a claim with several parts: it fails if one fails, and holds only if all hold."""
    if Verdict.FAILS in parts:
        return Verdict.FAILS
    return parts[0] if len(set(parts)) == 1 else Verdict.CONDITIONAL


def deciding_method(runs: pd.DataFrame) -> str:
    """The method whose runs decide a claim: the paper's own if it ran, or else `stable`."""
    return "paper" if (runs.solver == "paper").any() else "stable"


def yes_no(passed: bool) -> str:
    return "yes" if passed else "no"
