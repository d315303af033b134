"""Claim 7: QTT bounds the energy from above, and FEniCS from below."""

from qttfem.plots.series import discretisations
from qttfem.report.claims.verdict import Judgement, Rows, conjoin, untested, weigh
from qttfem.report.results import Results
from qttfem.report.text import listing

CLAIM = "QTT bounds the energy from above, FEniCS from below"
RULE = (
    "Compare each energy with the extrapolated one, leaving out spoiled levels and energies within its "
    "uncertainty. A domain passes for QTT if all of its midpoint energies lie above, and for FEniCS if all "
    "of its P1 energies lie below. The claim holds if every domain passes both, and fails if no domain "
    "passes one of them. Gauss energies are shown but not judged: the paper uses the midpoint rule."
)
FIGURES = ("bounds", "eranks")


def judge(results: Results) -> Judgement:
    sides: tuple[dict[str, str], ...] = ({}, {}, {})
    evidence: Rows = []
    levels, runs = (table[table.error.abs() > table.uncertainty] for table in (results.levels, results.runs))
    for side, (options, points) in zip(sides, discretisations(levels, runs), strict=True):
        for domain, rows in points.groupby("domain", sort=False):
            above, below = (rows.error > 0).sum(), (rows.error < 0).sum()
            side[domain] = "on both sides" if above and below else "above" if above else "below"
            evidence.append(
                {
                    "Method": options["label"],
                    "Domain": domain,
                    "Grids above": str(above),
                    "Grids below": str(below),
                }
            )
    qtt, _, fenics = sides
    if not qtt and not fenics:
        return untested("an extrapolated energy")
    upper, lower = (side == "above" for side in qtt.values()), (side == "below" for side in fenics.values())
    finding = f"QTT {_describe(qtt)}. FEniCS {_describe(fenics)}."
    return Judgement(conjoin(weigh(upper), weigh(lower)), finding, {"Which side of the limit": evidence})


def _describe(sides: dict[str, str]) -> str:
    clauses = [
        f"{side} on {listing(domain for domain in sides if sides[domain] == side)}"
        for side in dict.fromkeys(sides.values())
    ]
    return f"lies {', but '.join(clauses)}" if sides else "was not run"
