"""The one entry to all methods: check the options, then solve."""

import os
from typing import Any

import numpy as np

from qttfem.api.options import DEFAULT_SWEEPS, DEFAULT_TOL, check_options, chosen_method
from qttfem.api.solution import Solution
from qttfem.errors import InputError
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.tt.linalg import blas_threads

SAMPLED_ONLY = (
    "A Python function can only be sampled, so a detail narrower than about 1/{} of a patch may be "
    "missed, in any error estimate too. A formula is searched for such details."
)
RECUT = "The domain was cut again, into {} patches that grow away from its narrow places."


def solve(
    domain: Domain | str | os.PathLike[str],
    d: int | None = None,
    *,
    tol: float | None = None,
    eps: float | None = None,
    method: str | None = None,
    quadrature: str = "midpoint",
    glue: str = "all",
    solver: str = "amen",
    threads: int = 1,
    max_sweeps: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Solve a problem to the tolerance `tol`, or on a fixed grid of depth `d`.

    A solve that does not converge raises nothing, so check the result's `status`.

    Args:
        domain: A `Domain`, the name of a built-in one, or a file.
        d: The depth of a fixed grid. A patch side gets 2^d nodes, for d from 2 to 16, or with method
            "multilevel" 2^d cells, for d up to 60.
        tol: The relative error of the energy against the true solution, from 1e-13 to 0.1. The grid is chosen
            to fit. It is 1e-8 if neither `tol` nor `d` is given.
        eps: With `d`, the relative error of the energy against that grid's own solution, from 1e-13 to
            0.1. By default it is matched to the grid, and 1e-8 for method "paper".
        method: "multilevel", "stable" or "paper". By default it is "stable" if `d` is given and the problem
            is −Δu = f with u = 0 on a polygon, and otherwise "multilevel".
        quadrature: "midpoint" or "gauss", for "stable" and "paper". Method "multilevel" integrates exactly.
        glue: "all", or for method "paper" also "sides", which joins no patches that share only a vertex.
        solver: "amen", or for method "paper" also "ttpy", the authors' solver.
        threads: How many threads may work.
        max_sweeps: After so many sweeps, method "multilevel" gives the result that it has, with its error
            estimate. The default is 40, and the least is 2.
        progress: A function that is given a line of text after each sweep.

    Raises:
        InputError: The problem or an option is refused. The message names the cause.
    """
    domain = as_domain(domain)
    general = bool(domain.beyond_poisson)
    check_options(d, tol, eps, method, quadrature, glue, solver, threads, general, max_sweeps)
    method = chosen_method(method, d, general)
    clock, report = Clock(), progress or (lambda _: None)
    notes = [SAMPLED_ONLY.format(1000 if method == "multilevel" else 200)] if _has_functions(domain) else []
    if d is None:
        with clock("assemble"):
            graded = domain.recut()
        if graded:
            domain, notes = graded, [*notes, RECUT.format(len(graded.patches))]
    if method == "multilevel":
        result = _solve_multilevel(domain, d, tol, eps, max_sweeps or DEFAULT_SWEEPS, threads, clock, report)
    else:
        assert d is not None
        result = _solve_nodal(domain, int(d), eps, method, quadrature, glue, solver, threads, clock, report)
    return Solution(
        domain=domain, method=method, solver=solver, glue=glue, phases=clock.phases, notes=notes, **result
    )


def as_domain(domain: Domain | str | os.PathLike[str]) -> Domain:
    if isinstance(domain, str | os.PathLike):
        return load_domain(domain)
    if not isinstance(domain, Domain):
        raise InputError("the domain must be a Domain, a name or a file. For points, use Domain.from_outline")
    return domain


def _solve_multilevel(
    domain: Domain,
    d: int | None,
    tol: float | None,
    eps: float | None,
    max_sweeps: int,
    threads: int,
    clock: Clock,
    progress: Progress,
) -> dict[str, Any]:
    from qttfem.fem.multilevel import method as multilevel

    if d is None:
        tol = accuracy = float(tol or DEFAULT_TOL)
    else:
        d, accuracy = int(d), float(eps or multilevel.default_eps(d))
    with blas_threads(1):  # Its threads share out the patches, whose matrices are too small for BLAS's.
        outcome, field = multilevel.solve(domain, accuracy, d, max_sweeps, threads, clock, progress)
    return vars(outcome) | {
        "hierarchy": field,
        "tol": tol,
        "eps": accuracy,
        "quadrature": "exact",
    }


def _has_functions(domain: Domain) -> bool:
    formulas = [f for each in domain.materials for f in (*each.coefficient, each.reaction, each.source)]
    on_sides = [f for each in domain.conditions.values() for f in (each.value, each.flux, each.transfer)]
    return any(formula is not None and formula.program is None for formula in (*formulas, *on_sides))


def _solve_nodal(
    domain: Domain,
    d: int,
    eps: float | None,
    method: str,
    quadrature: str,
    glue: str,
    solver: str,
    threads: int,
    clock: Clock,
    progress: Progress,
) -> dict[str, Any]:
    from qttfem.fem.paper import method as paper
    from qttfem.fem.stable import method as stable

    if domain.beyond_poisson:
        raise InputError(
            f"method {method!r} cannot solve a problem with {domain.beyond_poisson}: use method 'multilevel'"
        )
    eps = float(eps or (stable.default_eps(d) if method == "stable" else paper.DEFAULT_EPS))
    try:
        with blas_threads(threads):
            if method == "stable":
                outcome = stable.solve(domain, d, eps, quadrature, clock, progress)
            elif solver == "amen":
                outcome = paper.solve(domain, d, eps, quadrature, glue, clock, progress)
            else:
                from qttfem.fem.paper import with_ttpy

                outcome = with_ttpy.solve(domain, d, eps, quadrature, glue, threads, clock, progress)
    except np.linalg.LinAlgError as error:
        reason = f"round-off: the system is too ill-conditioned for double precision ({error})"
        outcome = Outcome.failed(d, len(domain.patches), reason)
    return vars(outcome) | {"eps": eps, "quadrature": quadrature}
