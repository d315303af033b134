"""Claim 7: QTT bounds the energy from above, and FEniCS from below."""

from qttfem.report.claims.selections import discretisations
from qttfem.report.claims.verdict import Judgement, conjoin, untested, weigh
from qttfem.report.results import Results
from qttfem.study.wording import Rows, listing

CLAIM = "QTT bounds the energy from above, FEniCS from below"
RULE = (
    "Compare each energy with the reference, leaving out those within its uncertainty and the grids that "
    "are too fine for their ε. "
    "A domain passes for QTT if all of its midpoint energies lie above, and for FEniCS if all "
    "of its P1 energies lie below. The claim holds if every domain passes both, and fails if no domain "
    "passes one of them. Gauss energies are shown but not judged: the paper uses the midpoint rule."
)
FIGURES = ("bounds", "eranks")


def judge(results: Results) -> Judgement:
    sides: tuple[dict[str, str], ...] = ({}, {}, {})
    evidence: Rows = []
    for side, (method, points) in zip(sides, discretisations(results).items(), strict=True):
        points = points[points.error.abs() > points.uncertainty]
        for domain, rows in points.groupby("domain", sort=False):
            above, below = (rows.error > 0).sum(), (rows.error < 0).sum()
            side[domain] = "on both sides of" if above and below else "above" if above else "below"
            evidence.append(
                {
                    "Method": method,
                    "Domain": domain,
                    "Grids above": str(above),
                    "Grids below": str(below),
                }
            )
    qtt, _, fenics = sides
    if not qtt and not fenics:
        return untested("a reference energy")
    upper, lower = (side == "above" for side in qtt.values()), (side == "below" for side in fenics.values())
    finding = f"QTT's energy {_describe(qtt)}. FEniCS's energy {_describe(fenics)}."
    return Judgement(
        conjoin(weigh(upper), weigh(lower)), finding, {"Which side of the true energy": evidence}
    )


def _describe(sides: dict[str, str]) -> str:
    clauses = [
        f"{side} the true one on {listing(domain for domain in sides if sides[domain] == side)}"
        for side in dict.fromkeys(sides.values())
    ]
    return f"lies {', but '.join(clauses)}" if sides else "was not computed"
