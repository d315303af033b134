"""Claim 6: z-order is what keeps the ranks low."""

from qttfem.report.claims.verdict import Judgement, conjoin, untested, weigh
from qttfem.report.results import Results
from qttfem.study.wording import number

FIRST_LEVEL = 5  # On coarser grids 2^d is still below the ranks that the coefficients need in either order.

CLAIM = "Z-order keeps ranks low; row by row they reach 2^d"
RULE = (
    "The claim has two parts. In row-by-row order the largest rank of B is at least 2^d on every grid. "
    f"On each domain's finest grid, which must have d ≥ {FIRST_LEVEL}, z-order has the lower rank. "
    "The claim holds if both are true throughout, and fails if either is never true."
)
FIGURES = ("ordering",)


def judge(results: Results) -> Judgement:
    done = results.ordering[results.ordering.status == "done"]
    if done.empty:
        return untested("the ranks of B in both orders")
    reaches = done.max_rank_rows >= 2.0**done.d
    finest = done[(done.d == done.groupby("domain").d.transform("max")) & (done.d >= FIRST_LEVEL)]
    comparisons = [
        f"On {row.domain} at d = {row.d:.0f}, it is {row.max_rank_rows:.0f} row by row and "
        f"{row.max_rank_z:.0f} in z-order."
        for row in finest.itertuples()
    ]
    finding = f"Row by row, the rank of B is at least 2^d on {reaches.sum()} of {len(done)} grids. "
    finding += " ".join(comparisons) or f"Comparing the two orders needs d ≥ {FIRST_LEVEL}."
    evidence = [
        {
            "Domain": row.domain,
            "d": number(row.d),
            "2^d": f"{2**row.d:.0f}",
            "Row by row": f"{row.max_rank_rows:.0f}",
            "Z-order": f"{row.max_rank_z:.0f}",
        }
        for row in done.itertuples()
    ]
    verdict = conjoin(weigh(reaches), weigh(finest.max_rank_z < finest.max_rank_rows))
    return Judgement(verdict, finding, {"Largest rank of B": evidence})
