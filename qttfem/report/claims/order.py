"""Claim 1: second-order convergence."""

import numpy as np

from qttfem.report.claims.verdict import Judgement, untested, weigh, yes_no
from qttfem.report.results import Results
from qttfem.report.text import listing, number, span
from qttfem.study.richardson import observed_order

LOWEST_ORDER = 1.9
QUADRATURES = {"midpoint": "Midpoint rule", "gauss": "Gauss points"}

CLAIM = "The energy converges at second order"
RULE = (
    "For each domain and quadrature, fit E + a·h^p through the three finest levels that ε has not spoiled. "
    f"A fit passes if p ≥ {LOWEST_ORDER}. The claim holds if all pass and both quadratures ran, and fails if "
    "none passes."
)
FIGURES = ("order",)


def judge(results: Results) -> Judgement:
    orders: dict[str, dict[str, float]] = {}
    evidence = []
    for (domain, quadrature), rows in results.levels.groupby(["domain", "quadrature"], sort=False):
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
        return untested("three unspoiled levels on one domain")
    checks = [order >= LOWEST_ORDER for fitted in orders.values() for order in fitted.values()]
    finding = " ".join(f"{title}: {_describe(orders.get(name, {}))}." for name, title in QUADRATURES.items())
    return Judgement(weigh(checks, len(orders) == len(QUADRATURES)), finding, {"Fitted orders": evidence})


def _describe(orders: dict[str, float]) -> str:
    passed = {domain: order for domain, order in orders.items() if order >= LOWEST_ORDER}
    slow = [
        f"{'no convergence' if np.isnan(order) else f'only {order:.2f}'} on {domain}"
        for domain, order in orders.items()
        if domain not in passed
    ]
    fast = [f"order {span(passed.values(), '.2f')} on {listing(passed)}"] if passed else []
    return ", ".join(fast + slow) or "not run"
