"""The options of a solve: which method they choose, and which are refused."""

import numbers
from collections.abc import Collection

from qttfem.errors import InputError
from qttfem.fem.nodal.patch import QUADRATURES

DEEPEST = {"stable": 16, "paper": 16, "multilevel": 60}
"""Each method's largest d."""
GLUES = ("all", "sides")
SOLVERS = ("amen", "ttpy")
DEFAULT_TOL = 1e-8
DEFAULT_SWEEPS = 40
LEAST_TOLERANCE = 1e-13


def chosen_method(method: str | None, d: int | None, beyond_poisson: bool = False) -> str:
    """`stable` serves a fixed grid on Poisson's problem, and `multilevel` everything else."""
    if method is not None:
        return method
    return "multilevel" if d is None or beyond_poisson else "stable"


def check_options(
    d: int | None = None,
    tol: float | None = None,
    eps: float | None = None,
    method: str | None = None,
    quadrature: str = "midpoint",
    glue: str = "all",
    solver: str = "amen",
    threads: int = 1,
    beyond_poisson: bool = False,
    max_sweeps: int | None = None,
) -> None:
    """Refuse options that no problem could be solved with."""
    if tol is not None and (d is not None or eps is not None):
        other = "d" if d is not None else "eps"
        raise InputError(
            f"give tol or {other}, not both: with tol, the method chooses the grid and the rounding"
        )
    method = chosen_method(method, d, beyond_poisson)
    _check_choice("method", method, DEEPEST)
    _check_choice("quadrature", quadrature, QUADRATURES)
    _check_choice("glue", glue, GLUES)
    _check_choice("solver", solver, SOLVERS)
    if method != "paper" and (glue, solver) != ("all", "amen"):
        option = f"glue {glue!r}" if glue != "all" else f"solver {solver!r}"
        raise InputError(f"{option} belongs to the paper's system: choose method 'paper' with it")
    if d is not None:
        _check_depth(d, method)
    elif method != "multilevel":
        raise InputError(f"method {method!r} solves on a fixed grid: give d. Only 'multilevel' takes tol")
    elif eps is not None:
        raise InputError("eps is the accuracy on a fixed grid: give d with it, or give tol instead")
    _check_tolerance("eps", eps)
    _check_tolerance("tol", tol)
    if not isinstance(threads, numbers.Integral) or threads < 1:
        raise InputError(f"threads must be a whole number, 1 or more, not {threads!r}")
    if max_sweeps is not None:
        _check_sweeps(max_sweeps, method)


def _check_sweeps(max_sweeps: int, method: str) -> None:
    if method != "multilevel":
        raise InputError(f"max_sweeps belongs to method 'multilevel', and not to {method!r}")
    if not isinstance(max_sweeps, numbers.Integral) or max_sweeps < 2:
        raise InputError(f"max_sweeps must be a whole number, 2 or more, not {max_sweeps!r}")


def _check_depth(d: int, method: str) -> None:
    deepest = DEEPEST[method]
    if not isinstance(d, numbers.Integral) or d < 2 or (d > deepest and method == "multilevel"):
        raise InputError(f"d must be a whole number from 2 to {deepest}, not {d!r}")
    if d > deepest:
        raise InputError(
            f"d = {d} is too deep for double precision with method {method!r}: its round-off would exceed "
            f"the discretisation error. Use d from 2 to {deepest}, or method 'multilevel'"
        )


def _check_tolerance(name: str, value: float | None) -> None:
    if value is not None and not (isinstance(value, numbers.Real) and LEAST_TOLERANCE <= value <= 0.1):
        raise InputError(
            f"{name} must be a number from {LEAST_TOLERANCE:g}, near double precision's limit, to 0.1, "
            f"not {value!r}"
        )


def _check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in tuple(choices):
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
