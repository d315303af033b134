"""Assembling and solving the linear system, after each cell's inner unknowns have been eliminated."""

import ngsolve as ng
import numpy as np

from qttfem.solvers.with_ngsolve.equation import Equation

ITERATE_FROM = 50_000
"""The unknowns from which CG under BDDC beats the factorisation, on a structured mesh."""
CG_TOLERANCE = 1e-7
"""The energy's error is about its square."""
MOST_ITERATIONS = 200


def solved(equation: Equation, order: int, iterate: bool = False) -> ng.GridFunction:
    """The finite element solution, by sparse Cholesky or, if it may `iterate` and that pays, by CG."""
    mesh = equation.mesh
    if equation.is_curved:
        mesh.Curve(order)
    space = ng.H1(mesh, order=order, dirichlet=equation.held)
    stiffness, load = _forms(equation, space)
    iterate = iterate and space.ndof >= ITERATE_FROM and not equation.floating
    preconditioner = ng.Preconditioner(stiffness, "bddc", inverse="sparsecholesky") if iterate else None
    stiffness.Assemble()
    load.Assemble()

    solution = _boundary_values(equation, space)
    u, f = solution.vec, load.vec
    residual = (f + stiffness.harmonic_extension_trans * f - stiffness.mat * u).Evaluate()
    correction = _iterated(stiffness, preconditioner, residual) if iterate else None
    if correction is None:
        unknown = ng.BitArray(space.FreeDofs(coupling=True))
        if equation.floating:
            unknown.Clear(0)
        correction = stiffness.mat.Inverse(unknown, inverse="sparsecholesky") * residual
    u.data += correction
    u.data += stiffness.harmonic_extension * u
    u.data += stiffness.inner_solve * f
    if equation.floating:  # The vertices' functions sum to 1.
        integral, area = ng.Integrate((solution, ng.CF(1)), mesh, order=2 * order)
        u.FV().NumPy()[: mesh.nv] -= integral / area
    return solution


def _forms(equation: Equation, space: ng.H1) -> tuple[ng.BilinearForm, ng.LinearForm]:
    u, v = space.TnT()
    dx, ds = ng.dx(bonus_intorder=equation.extra), ng.ds(equation.free, bonus_intorder=equation.extra)
    stiffness, load = ng.BilinearForm(space, symmetric=True, condense=True), ng.LinearForm(space)
    stiffness += equation.density(u, v) * dx
    load += equation.f * v * ng.dx(bonus_intorder=2 * equation.extra)
    if equation.free:
        stiffness += equation.transfer * u * v * ds
        load += equation.flux * v * ds
    return stiffness, load


def _boundary_values(equation: Equation, space: ng.H1) -> ng.GridFunction:
    """Match the given values at the vertices, and their moments along the sides.

    The energy is linear in the error of these values, which this keeps of high order. A formula that has no
    value at a vertex, such as x·log x, is projected instead.
    """
    values = ng.GridFunction(space)
    for dual in (True, False) if equation.held else ():
        sides = space.mesh.Boundaries(equation.held)
        values.Set(equation.value, definedon=sides, dual=dual, bonus_intorder=2 * equation.extra)
        if np.isfinite(values.vec.FV().NumPy()).all():
            break
    return values


def _iterated(
    stiffness: ng.BilinearForm, preconditioner: ng.Preconditioner, residual: ng.BaseVector
) -> ng.BaseVector | None:
    """CG's solution, or None if it does not converge."""
    krylov = ng.solvers.CGSolver(stiffness.mat, preconditioner.mat, tol=CG_TOLERANCE, maxiter=MOST_ITERATIONS)
    correction = (krylov * residual).Evaluate()
    return correction if krylov.iterations < MOST_ITERATIONS else None
