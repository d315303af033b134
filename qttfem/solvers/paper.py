"""The paper's method: AMEn on its glued and rounded system."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qttfem.solvers import _qtt

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

FAMILY = "qtt"
IMPORTS = ("scipy", "qttfem.api.solve", "qttfem.fem.paper.method")
UNUSED = ("qttfem.fem.multilevel", "qttfem.fem.paper.with_ttpy")

check, skip, memory_mb = _qtt.check, _qtt.skip, _qtt.memory_mb


def label(quadrature: str = "midpoint", glue: str = "all") -> str:
    return _qtt.variant("QTT paper", quadrature, glue)


def solve(problem: Domain, **settings: Any) -> dict[str, Any]:
    from qttfem.api.solve import solve

    return _qtt.nodal_row(solve(problem, method="paper", **settings), "paper")
