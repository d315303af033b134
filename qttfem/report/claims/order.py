"""Claim 1: second-order convergence."""

import numpy as np

from qttfem.report.claims.selections import clean_levels
from qttfem.report.claims.verdict import Judgement, untested, weigh, yes_no
from qttfem.report.results import Results
from qttfem.study.richardson import observed_order
from qttfem.study.wording import listing, number, span

LOWEST_ORDER = 1.9
QUADRATURES = {"midpoint": "the midpoint rule", "gauss": "Gauss points"}

CLAIM = "The energy converges at second order"
RULE = (
    "For each domain and quadrature, fit E + a·h^p through the three finest grids on which the solver's "
    "own error is small beside the grid's. "
    f"A fit passes if p ≥ {LOWEST_ORDER}. The claim holds if all pass and both quadratures ran, and fails if "
    "none passes."
)
FIGURES = ("order",)


def judge(results: Results) -> Judgement:
    orders: dict[str, dict[str, float]] = {}
    evidence = []
    for (domain, quadrature), rows in clean_levels(results).groupby(["domain", "quadrature"], sort=False):
        if len(rows) < 3:
            continue
        order = observed_order(list(rows.d), list(rows.energy)) or np.nan
        orders.setdefault(quadrature, {})[domain] = order
        evidence.append(
            {
                "Domain": domain,
                "Quadrature": quadrature,
                "Levels d": span(rows.d.tail(3)),
                "Fitted order": "no convergence" if np.isnan(order) else number(order, ".3f"),
                "Passes": yes_no(order >= LOWEST_ORDER),
            }
        )
    if not orders:
        return untested("three grids on one domain, with a tight enough ε")
    checks = [order >= LOWEST_ORDER for fitted in orders.values() for order in fitted.values()]
    finding = " ".join(_describe(title, orders.get(name, {})) for name, title in QUADRATURES.items())
    return Judgement(weigh(checks, len(orders) == len(QUADRATURES)), finding, {"Fitted orders": evidence})


def _describe(quadrature: str, orders: dict[str, float]) -> str:
    if not orders:
        return f"The order with {quadrature} was not measured."
    passed = {domain: order for domain, order in orders.items() if order >= LOWEST_ORDER}
    lower = [
        f"{'undefined' if np.isnan(order) else f'only {order:.2f}'} on {domain}"
        for domain, order in orders.items()
        if domain not in passed
    ]
    clauses = [f"{span(passed.values(), '.2f')} on {listing(passed)}"] if passed else []
    clauses += [listing(lower)] if lower else []
    return f"With {quadrature}, the order is {', but '.join(clauses)}."
