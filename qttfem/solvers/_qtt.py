"""What our QTT solvers share: the check of their settings, and a solution as a row of the table."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from qttfem.errors import InputError

if TYPE_CHECKING:
    from qttfem.api.solution import Solution
    from qttfem.problem.domain import Domain

EPS_RANGE = (1e-13, 0.1)
LEVELS = (2, 20)
MB_PER_LEVEL = 60
_COLUMNS = "status reason energy d eps vertices sweeps residual max_rank erank cpu_seconds wall_seconds"


def check(
    d: int, eps: float | None = None, quadrature: str = "midpoint", glue: str = "all"
) -> dict[str, Any]:
    """The settings of a solve on the paper's grid, with their defaults."""
    check_level(d, *LEVELS)
    check_tolerance("eps", eps)
    _check_choice("quadrature", quadrature, ("midpoint", "gauss"))
    _check_choice("glue", glue, ("all", "sides"))
    return {"quadrature": quadrature, "glue": glue, "d": d, "eps": eps}


def check_level(d: Any, lowest: int, highest: int) -> None:
    if not isinstance(d, int) or not lowest <= d <= highest:
        raise InputError(f"d: must be a whole number from {lowest} to {highest}, not {d!r}")


def check_tolerance(key: str, value: Any) -> None:
    if isinstance(value, str):
        raise InputError(f"{key}: must be a number such as 1e-8, not {value!r}")
    if value is not None and not EPS_RANGE[0] <= value <= EPS_RANGE[1]:
        raise InputError(f"{key} must be from {EPS_RANGE[0]:g} to {EPS_RANGE[1]:g}, not {value:g}")


def memory_mb(d: int = LEVELS[1]) -> float:
    return MB_PER_LEVEL * d


def skip(problem: Domain) -> str | None:
    beyond = problem.beyond_poisson
    return f"it is for Poisson's equation with u = 0 on a polygon, but this has {beyond}" if beyond else None


def variant(name: str, quadrature: str, glue: str) -> str:
    """A label that names only the settings which differ from the defaults."""
    return name + ", Gauss" * (quadrature == "gauss") + ", sides glued" * (glue == "sides")


def row(solution: Solution) -> dict[str, Any]:
    """The times are the solution's own, which leave out the checks of its arguments."""
    columns = {name: getattr(solution, name) for name in _COLUMNS.split()}
    for phase, times in solution.phases.items():
        columns |= {f"{phase}_{clock}_seconds": seconds for clock, seconds in times.items()}
    unresolved = solution.details.get("unresolved_energy")
    return columns | {"unknowns": solution.vertices, "unresolved_energy": unresolved, "u": solution.u}


def nodal_row(solution: Solution, solver: str) -> dict[str, Any]:
    """With what an extrapolation needs: the grid's spacing, and the distance from the discrete energy."""
    from qttfem.fem.nodal.accuracy import noise, step

    distance = noise(solver, solution.d, solution.eps, solution.energy)
    return row(solution) | {"h": step(solution.d), "noise": distance}


def _check_choice(key: str, value: Any, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{key}: must be {' or '.join(choices)}, not {value!r}")
