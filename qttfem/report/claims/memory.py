"""Claim 3: less peak memory than FEniCS."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import pandas as pd

from qttfem.report.claims.selections import grid_curves
from qttfem.report.claims.verdict import Judgement, Verdict, deciding_method, untested, weigh
from qttfem.report.fits import at_vertices
from qttfem.report.paper import LINEAR_ELEMENTS, METHODS
from qttfem.report.results import Results
from qttfem.study.wording import listing, number

RESOLUTION_MB = 1.0
LARGE = 100_000  # Vertices. The paper's plot of memory begins near 2e5.

CLAIM = "Peak memory is less than FEniCS's"
RULE = (
    "At each size take the highest peak of the converged QTT runs, over all ε, and interpolate DOLFINx's "
    "on log-log axes. Compare with its direct and its multigrid solver, with and without the memory that "
    "imports take. The claim holds if QTT needs less at every size in all four comparisons. It fails if, at "
    "the largest size, QTT needs more memory in all four comparisons. The runs of method paper decide if "
    "there are any, and otherwise those of method stable. "
    f"The paper compares large grids, so a study that stops short of {LARGE:,} vertices gives no verdict."
)
FIGURES = ("benchmark", "working_memory", "memory")


@dataclass(frozen=True)
class _Comparison:
    domain: str
    solver: str
    rival: str
    with_imports: bool
    saving: pd.Series
    """DOLFINx's memory over ours, by vertices in rising order."""

    @property
    def wins(self) -> bool:
        """Whether ours is less at the largest size."""
        return bool(self.saving.iloc[-1] > 1)

    @property
    def less_from(self) -> float:
        """The size from which ours stays less; NaN if it is not less at the largest."""
        stays = (self.saving > 1)[::-1].cummin()
        return float(stays.index[stays].min())


def judge(results: Results) -> Judgement:
    runs = grid_curves(results).query("status == 'converged'")
    comparisons = list(_compare(runs))
    method = deciding_method(runs)
    deciding = [one for one in comparisons if one.solver == method]
    if not deciding:
        return untested("QTT and DOLFINx runs of like size")
    everywhere = all((one.saving > 1).all() for one in deciding)
    complete = everywhere and {one.rival for one in deciding} == set(LINEAR_ELEMENTS.values())
    evidence = [
        {
            "Domain": one.domain,
            "Method": one.solver,
            "Against": one.rival,
            "Imports": "counted" if one.with_imports else "left out",
            "Less from": _onset(one),
            "Largest size compared": f"{one.saving.index[-1]:,.0f}",
            "FEniCS ÷ ours there": number(one.saving.iloc[-1], ".2g"),
        }
        for one in comparisons
    ]
    tables = {"From what size QTT takes less": evidence}
    largest = max(one.saving.index[-1] for one in deciding)
    if largest < LARGE:
        finding = (
            f"The study would need {LARGE:,} vertices, and compares method {method} up to {largest:,.0f}."
        )
        return Judgement(Verdict.UNTESTED, finding, tables)
    return Judgement(weigh((one.wins for one in deciding), complete), _describe(deciding), tables)


def _compare(runs: pd.DataFrame) -> Iterator[_Comparison]:
    for domain, own in runs.groupby("domain", sort=False):
        for method, rival, with_imports in product(METHODS, LINEAR_ELEMENTS, (True, False)):
            memory = (own.peak_mb - (0 if with_imports else own.import_mb)).clip(lower=RESOLUTION_MB)
            ours = memory[own.solver == method].groupby(own.vertices).max()
            theirs = at_vertices(own, memory[own.solver == rival], ours.index.to_series())
            if len(saving := (theirs / ours).dropna()):
                yield _Comparison(domain, method, LINEAR_ELEMENTS[rival], with_imports, saving)


def _onset(comparison: _Comparison) -> str:
    if (comparison.saving > 1).all():
        return "every size"
    return f"{number(comparison.less_from, '.2g')} vertices" if comparison.wins else "no size"


def _describe(comparisons: list[_Comparison]) -> str:
    rivals = list(dict.fromkeys(one.rival for one in comparisons))

    def standings(with_imports: bool) -> str:
        groups = [[c for c in comparisons if (c.rival, c.with_imports) == (r, with_imports)] for r in rivals]
        return "QTT needs " + ". It needs ".join(map(_standing, groups)) + "."

    counted, left_out = standings(with_imports=True), standings(with_imports=False)
    sentences = [
        f"With the imported libraries counted, {counted}",
        "The same holds without them." if left_out == counted else f"Without them, {left_out}",
    ]
    absent = [rival for rival in LINEAR_ELEMENTS.values() if rival not in rivals]
    return " ".join([*sentences, *(f"It was not compared with the {rival} solver." for rival in absent)])


def _standing(comparisons: list[_Comparison]) -> str:
    """How we stand against one rival, from a comparison on each domain."""
    rival = f"FEniCS's {comparisons[0].rival} solver"
    if all((one.saving > 1).all() for one in comparisons):
        return f"less memory than {rival} at every size"
    if not (wins := [one for one in comparisons if one.wins]):
        return f"more memory than {rival}, even at the largest size"
    standing = (
        f"less memory than {rival} from {number(max(one.less_from for one in wins), '.2g')} vertices on"
    )
    losses = [one.domain for one in comparisons if not one.wins]
    return f"{standing}, except on {listing(losses)}" if losses else standing
