"""Assembling and solving the linear system with PETSc. This is what the clock counts."""

from __future__ import annotations

from functools import partial
from typing import Any

from qttfem.solvers.with_dolfinx.forms import Forms  # isort: skip  # It starts MPI.

import dolfinx.fem.petsc
import numpy as np
from mpi4py import MPI
from petsc4py import PETSc

from qttfem.processes.meter import timed

DIRECT = {
    "ksp_type": "preonly",
    "pc_type": "cholesky",
    "pc_factor_mat_solver_type": "mumps",
    "mat_mumps_icntl_7": 2,  # Approximate minimum fill: twice as fast here as the default ordering.
}
MULTIGRID = {"ksp_type": "cg", "ksp_norm_type": "natural", "ksp_max_it": 500, "pc_type": "gamg"}
_PETSC_OUT_OF_MEMORY = 55
_MUMPS_OUT_OF_MEMORY = (-5, -7, -13, -19)
_PRECONDITIONER_FAILED = -11


def run(forms: Forms, linear_solver: str) -> dict[str, Any]:
    """The columns of a run. Raises MemoryError if PETSc or MUMPS is refused memory."""
    row: dict[str, Any] = {}
    try:
        with timed(row, "assemble_"):
            matrix, vector, lifted_energy = _assemble(forms)
        with timed(row, "solve_"):
            solution, krylov = _solve(matrix, vector, _options(linear_solver, forms))
    except PETSc.Error as error:
        if error.ierr == _PETSC_OUT_OF_MEMORY:
            raise MemoryError from error
        raise
    with timed(row, "energy_"):
        residual = vector - matrix * solution
        forms.solution.x.array[:] += solution.array_r
        if forms.mean:
            integral, area = map(dolfinx.fem.assemble_scalar, forms.mean)
            forms.solution.x.array[:] -= integral / area
        if forms.energy:
            energy = dolfinx.fem.assemble_scalar(forms.energy)
        else:  # 2f·u − u·Au, whose error is quadratic in u's.
            energy = lifted_energy + (vector + residual).dot(solution)
    return {
        **row,
        **_status(krylov),
        "energy": energy,
        "unknowns": vector.getSize(),
        "vertices": forms.vertices,
        "sweeps": krylov.getIterationNumber(),
        "residual": residual.norm() / (vector.norm() or 1),
        "u": partial(forms.marked.values, forms.solution),
    }


def _assemble(forms: Forms) -> tuple[Any, Any, float]:
    """The system for u − g, and the energy of g. That has the boundary values, and is zero at other nodes."""
    held, lift = _hold(forms), forms.solution.x.array
    pinned = dolfinx.fem.dirichletbc(0.0, held, forms.space)
    vector = dolfinx.fem.petsc.assemble_vector(forms.load)
    lifted_energy = 0.0
    if lift.any():
        matrix = dolfinx.fem.petsc.assemble_matrix(forms.stiffness)
        matrix.assemble()
        residual = vector - matrix * PETSc.Vec().createWithArray(lift)
        lifted_energy, vector = float((vector + residual).array_r @ lift), residual
        matrix.zeroRowsColumns(held)
    else:
        matrix = dolfinx.fem.petsc.assemble_matrix(forms.stiffness, bcs=[pinned])
        matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    vector.array_w[held] = 0
    return matrix, vector, lifted_energy


def _hold(forms: Forms) -> np.ndarray:
    """Put the boundary values into `forms.solution`, and list their nodes, or any one node if it floats."""
    held, nodes = [np.zeros(1 if forms.mean else 0, np.int32)], None
    lift, tags = forms.solution.x.array, forms.marked.conditions
    if lift.any():
        lift[:] = 0
    for number, condition in enumerate(forms.labels.conditions):
        if (value := condition.value) is None:
            continue
        held.append(dolfinx.fem.locate_dofs_topological(forms.space, 1, tags.indices[tags.values == number]))
        if value.constant is None:
            nodes = forms.space.tabulate_dof_coordinates() if nodes is None else nodes
            lift[held[-1]] = value(*(nodes[held[-1], :2] + forms.marked.origin).T)
        elif value.constant:
            lift[held[-1]] = value.constant
    return np.unique(np.concatenate(held))


def _options(linear_solver: str, forms: Forms) -> dict[str, Any]:
    """PETSc's options. CG stops once its share of the energy error is far below the mesh's.

    The mesh's relative error is above vertices^−degree, and CG's is about the square of its tolerance.
    """
    if linear_solver == "direct":
        return DIRECT
    return MULTIGRID | {"ksp_rtol": max(0.03 * forms.vertices ** (-forms.degree / 2), 1e-8)}


def _solve(matrix: Any, vector: Any, options: dict[str, Any]) -> tuple[Any, Any]:
    """The solution, and the PETSc solver that found it."""
    database = PETSc.Options()
    for key, value in options.items():
        database.setValue(key, value)
    try:
        krylov = PETSc.KSP().create(MPI.COMM_WORLD)
        krylov.setOperators(matrix)
        krylov.setFromOptions()
        solution = vector.duplicate()
        krylov.solve(vector, solution)
    finally:
        for key in options:
            database.delValue(key)
    return solution, krylov


def _status(krylov: Any) -> dict[str, str]:
    code = krylov.getConvergedReason()
    is_failed_factor = code == _PRECONDITIONER_FAILED and krylov.getPC().getType() == "cholesky"
    if is_failed_factor and krylov.getPC().getFactorMatrix().getMumpsInfog(1) in _MUMPS_OUT_OF_MEMORY:
        raise MemoryError
    if code <= 0:
        status = "stalled" if code == PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT else "diverged"
        return {"status": status, "reason": f"PETSc stopped with reason {code}"}
    return {"status": "converged"}
