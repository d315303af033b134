"""Claim 5: assembly costs O(log n)."""

from qttfem.report.claims.verdict import Judgement, untested, weigh
from qttfem.report.fits import exponent
from qttfem.report.results import Results
from qttfem.study.wording import number, span, spell

LINEAR = 1.5  # Not 1: the cores near both ends of a train are cheap, which steepens a line's log-log slope.
POLYLOGARITHMIC = 3
SHALLOWEST, FULL_DEPTH = 8, 20

CLAIM = "Assembly costs O(log n)"
RULE = (
    "With n = q·4^d vertices, O(log n) means time linear in d. Fit CPU time ∝ d^p over the deeper half of "
    f"the levels, which must reach d = {SHALLOWEST}. The claim holds if every domain has p ≤ {LINEAR} up to "
    f"d = {FULL_DEPTH}. It holds with conditions on a shorter range, or if p ≤ {POLYLOGARITHMIC}, a power "
    "of log n. It fails if p is larger on every domain."
)
FIGURES = ("assembly",)


def judge(results: Results) -> Judgement:
    done = results.assembly[results.assembly.status == "done"]
    powers, depths, times, evidence = [], [], [], []
    for (domain, eps), rows in done.groupby(["domain", "eps"], sort=False):
        if len(rows) < 3 or rows.d.max() < SHALLOWEST:
            continue
        deep = rows.sort_values("d").tail(max(3, (len(rows) + 1) // 2))
        powers.append(exponent(deep.d, deep.cpu_seconds))
        depths.append(deep.d.iloc[-1])
        times.append(deep.cpu_seconds.iloc[-1])
        evidence.append(
            {
                "Domain": domain,
                "ε": spell(eps),
                "Levels fitted": span(deep.d),
                "p": number(powers[-1], "z.2f"),
                "Vertices at the deepest": number(deep.vertices.iloc[-1], ".2g"),
                "CPU seconds there": number(times[-1]),
            }
        )
    if not powers:
        return untested(f"assembly times on three grids, up to at least d = {SHALLOWEST}")
    complete = max(powers) <= LINEAR and min(depths) >= FULL_DEPTH
    finding = f"For n vertices, the time to assemble grows as (log n)^p with p = {span(powers, 'z.1f')}. "
    finding += f"The finest grid, at d = {span(depths)}, takes {span(times, '.2g')} s."
    return Judgement(
        weigh((power <= POLYLOGARITHMIC for power in powers), complete), finding, {"Fits": evidence}
    )
