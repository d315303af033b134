"""The authors' solver: ttpy's `amen_solve`, in a process of its own, on the system of method `paper`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qttfem.processes.interpreters import ttpy_python
from qttfem.solvers import _qtt

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

FAMILY = "qtt-rival"
IMPORTS = ("scipy", "qttfem.api.solve", "qttfem.fem.paper.with_ttpy")
UNUSED = ("qttfem.fem.multilevel",)

check, skip = _qtt.check, _qtt.skip


def label(quadrature: str = "midpoint", glue: str = "all") -> str:
    return _qtt.variant("ttpy", quadrature, glue)


def memory_mb(d: int) -> float:
    return 2 * _qtt.memory_mb(d)


def missing() -> None:
    """Raises InputError with the cause and the remedy."""
    ttpy_python()


def broken() -> str | None:
    from qttfem.processes.interpreters import import_failure

    failure = import_failure(ttpy_python(), ("tt.amen",))
    return failure and f"{failure} Run `bash setup/ttpy.sh` again."


def solve(problem: Domain, **settings: Any) -> dict[str, Any]:
    """`work` is the authors' energy f·u, whose error is linear in the solver's.

    `energy` is the variational one, as for every solver. With only the sides glued u is not conforming and
    has none, so those runs, which reproduce the authors' table, keep f·u.
    """
    from qttfem.api.solve import solve
    from qttfem.fem.paper.with_ttpy import variational_energy
    from qttfem.processes.meter import timed

    solution = solve(problem, method="paper", solver="ttpy", **settings)
    row = _qtt.nodal_row(solution, "ttpy") | {"work": solution.energy}
    if solution.glue == "all" and solution.status != "diverged":
        scoring: dict[str, float] = {}
        with timed(scoring):
            row["energy"] = variational_energy(problem, solution.trains, solution.eps, solution.quadrature)
        for clock, seconds in scoring.items():
            row[clock] += seconds
            row[f"energy_{clock}"] += seconds
    child = {key: solution.details.get(f"child_{key}") for key in ("peak_mb", "import_mb", "versions")}
    return row | {key: value for key, value in child.items() if value}
