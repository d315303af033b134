"""Method `multilevel`, to a tolerance `tol` or on a fixed grid `d`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qttfem.errors import InputError
from qttfem.solvers import _qtt

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

FAMILY = "qtt"
LABEL = "QTT multilevel"
IMPORTS = ("scipy", "qttfem.api.solve", "qttfem.fem.multilevel.method")
UNUSED = ("qttfem.fem.paper", "qttfem.fem.stable")
LEVELS = (2, 60)

memory_mb = 1000


def check(
    tol: float | None = None, d: int | None = None, eps: float | None = None, max_sweeps: int | None = None
) -> dict[str, Any]:
    if (tol is None) == (d is None) or (d is None and eps is not None):
        raise InputError("solver multilevel takes either tol, or d and perhaps eps")
    _qtt.check_tolerance("tol", tol)
    _qtt.check_tolerance("eps", eps)
    if max_sweeps is not None and (not isinstance(max_sweeps, int) or max_sweeps < 2):
        raise InputError(f"max_sweeps: must be a whole number, 2 or more, not {max_sweeps!r}")
    limit = {"max_sweeps": max_sweeps} if max_sweeps else {}
    if d is None:
        return {"tol": tol} | limit
    _qtt.check_level(d, *LEVELS)
    return {"d": d, "eps": eps} | limit


def solve(problem: Domain, **settings: Any) -> dict[str, Any]:
    from qttfem.api.solve import solve

    solution = solve(problem, method="multilevel", **settings)
    row = _qtt.row(solution) | {"error_estimate": solution.error_estimate}
    if "d" in settings:
        row |= {"h": 2.0**-solution.d, "noise": solution.eps * abs(solution.energy)}
    return row
