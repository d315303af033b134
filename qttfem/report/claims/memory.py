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
    "imports take. The claim holds if QTT needs less at every size in all four comparisons. It fails if QTT "
    "loses all four at the largest size. The runs of method paper decide if there are any, and otherwise "
    "those of method stable. "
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
            "Less from": _onset([one]),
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
    return Judgement(
        weigh((one.saving.iloc[-1] > 1 for one in deciding), complete), _describe(deciding), tables
    )


def _compare(runs: pd.DataFrame) -> Iterator[_Comparison]:
    for domain, own in runs.groupby("domain", sort=False):
        for method, rival, with_imports in product(METHODS, LINEAR_ELEMENTS, (True, False)):
            memory = (own.peak_mb - (0 if with_imports else own.import_mb)).clip(lower=RESOLUTION_MB)
            ours = memory[own.solver == method].groupby(own.vertices).max()
            theirs = at_vertices(own, memory[own.solver == rival], ours.index.to_series())
            if len(saving := (theirs / ours).dropna()):
                yield _Comparison(domain, method, LINEAR_ELEMENTS[rival], with_imports, saving)


def _onset(comparisons: list[_Comparison]) -> str:
    if all((one.saving > 1).all() for one in comparisons):
        return "every size"
    sizes = pd.Series({one.domain: one.less_from for one in comparisons}).dropna()
    if sizes.nunique() > 1:
        return " or ".join(f"{number(size, '.2g')} vertices ({domain})" for domain, size in sizes.items())
    return f"{number(sizes.max(), '.2g')} vertices" if len(sizes) else "no size"


def _describe(comparisons: list[_Comparison]) -> str:
    sentences = []
    for with_imports, opening in ((True, "Counting the imported libraries"), (False, "Leaving them out")):
        rivals_by_range: dict[str, list[str]] = {}
        for rival in LINEAR_ELEMENTS.values():
            if group := [
                one for one in comparisons if (one.rival, one.with_imports) == (rival, with_imports)
            ]:
                rivals_by_range.setdefault(_range_of_wins(group), []).append(f"the {rival}")
        clauses = [f"than {listing(rivals)} solver {sizes}" for sizes, rivals in rivals_by_range.items()]
        sentences.append(f"{opening}, QTT needs less {', and less '.join(clauses)}.")
    absent = [rival for rival in LINEAR_ELEMENTS.values() if rival not in {one.rival for one in comparisons}]
    return " ".join([*sentences, *(f"It was not compared with the {rival} solver." for rival in absent)])


def _range_of_wins(comparisons: list[_Comparison]) -> str:
    onset, wins = _onset(comparisons), [one.domain for one in comparisons if one.saving.iloc[-1] > 1]
    only = f" ({', '.join(wins)} only)" if 0 < len(wins) < len(comparisons) else ""
    return f"{'at' if onset.endswith('size') else 'from'} {onset}{only}"
