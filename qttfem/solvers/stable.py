"""Method `stable`: AMEn on the symmetric form of the paper's system, from coarse grids to fine."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qttfem.errors import InputError
from qttfem.solvers import _qtt

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

FAMILY = "qtt"
IMPORTS = ("scipy", "qttfem.api.solve", "qttfem.fem.stable.method")
UNUSED = ("qttfem.fem.multilevel", "qttfem.fem.paper")

skip, memory_mb = _qtt.skip, _qtt.memory_mb


def check(
    d: int, eps: float | None = None, quadrature: str = "midpoint", glue: str = "all"
) -> dict[str, Any]:
    if glue == "sides":
        raise InputError("solver stable always glues all; give `glue: sides` a block of its own")
    return _qtt.check(d, eps, quadrature, glue)


def label(quadrature: str = "midpoint") -> str:
    return _qtt.variant("QTT stable", quadrature, "all")


def solve(problem: Domain, **settings: Any) -> dict[str, Any]:
    from qttfem.api.solve import solve

    return _qtt.nodal_row(solve(problem, method="stable", **settings), "stable")
