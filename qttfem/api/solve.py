"""The one entry to both methods: check the options, then solve."""

import numbers
import os
from collections.abc import Collection
from typing import Any

import numpy as np

from qttfem.api.solution import Solution
from qttfem.errors import InputError
from qttfem.fem.nodal.patch import QUADRATURES
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.fem.paper import method as paper
from qttfem.fem.paper.glued import GLUES
from qttfem.fem.stable import method as stable
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.tt.linalg import blas_threads

METHODS = ("stable", "paper")
SOLVERS = ("amen", "ttpy")
MAX_D = 16
MIN_EPS = 1e-13


def solve(
    domain: Domain | str | os.PathLike[str],
    d: int,
    *,
    eps: float | None = None,
    method: str = "stable",
    quadrature: str = "midpoint",
    glue: str = "all",
    solver: str = "amen",
    threads: int = 1,
    progress: Progress | None = None,
) -> Solution:
    """Solve −Δu = f with u = 0 on the boundary, on 2^d × 2^d nodes a patch.

    `domain` may also be a built-in domain's name or a file. `eps` is the relative accuracy of the energy;
    method "stable" matches it to the grid by default, and method "paper" takes 1e-8. `glue` and `solver`
    belong to method "paper". `progress` is called with a line of text after every sweep.
    """
    check_options(d, eps, method, quadrature, glue, solver, threads)
    domain = as_domain(domain)
    d = int(d)
    if eps is None:
        eps = stable.default_eps(d) if method == "stable" else paper.DEFAULT_EPS
    eps, clock, report = float(eps), Clock(), progress or (lambda _: None)
    try:
        with blas_threads(threads):
            if method == "stable":
                outcome = stable.solve(domain, d, eps, quadrature, clock, report)
            elif solver == "amen":
                outcome = paper.solve(domain, d, eps, quadrature, glue, clock, report)
            else:
                from qttfem.fem.paper import with_ttpy as paper_ttpy

                outcome = paper_ttpy.solve(domain, d, eps, quadrature, glue, threads, clock, report)
    except np.linalg.LinAlgError as error:
        reason = f"round-off: the system is too ill-conditioned for double precision ({error})"
        outcome = Outcome.failed(d, len(domain.patches), reason)
    settings: dict[str, Any] = {"method": method, "solver": solver, "quadrature": quadrature, "glue": glue}
    return Solution(domain=domain, eps=eps, phases=clock.phases, **settings, **vars(outcome))


def as_domain(domain: Domain | str | os.PathLike[str]) -> Domain:
    if isinstance(domain, str | os.PathLike):
        return load_domain(domain)
    if not isinstance(domain, Domain):
        raise InputError("the domain must be a Domain, a name or a file. For points, use Domain.from_outline")
    return domain


def check_options(
    d: int, eps: float | None, method: str, quadrature: str, glue: str, solver: str, threads: int
) -> None:
    _check_choice("method", method, METHODS)
    _check_choice("quadrature", quadrature, QUADRATURES)
    _check_choice("glue", glue, GLUES)
    _check_choice("solver", solver, SOLVERS)
    if method != "paper" and (glue, solver) != ("all", "amen"):
        option = f"glue {glue!r}" if glue != "all" else f"solver {solver!r}"
        raise InputError(f"{option} belongs to the paper's system: choose method 'paper' with it")
    if not isinstance(d, numbers.Integral) or d < 2:
        raise InputError(f"d must be a whole number from 2 to {MAX_D}, not {d!r}")
    if d > MAX_D:
        raise InputError(
            f"d = {d} is too deep for double precision: its round-off would exceed the discretisation error. "
            f"Use d from 2 to {MAX_D}, and extrapolate"
        )
    if eps is not None and not (isinstance(eps, numbers.Real) and MIN_EPS <= eps <= 0.1):
        raise InputError(
            f"eps must be a number from {MIN_EPS:g}, near double precision's limit, to 0.1, not {eps!r}"
        )
    if not isinstance(threads, numbers.Integral) or threads < 1:
        raise InputError(f"threads must be a whole number, 1 or more, not {threads!r}")


def _check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in tuple(choices):
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
