"""The script that solves −Δu = f with DOLFINx. It needs only NumPy and DOLFINx, from 0.5 on."""

from __future__ import annotations

import gc
import inspect
import operator
from typing import Any

from mpi4py import MPI  # isort: skip  # It must start MPI before DOLFINx does.

import dolfinx
import dolfinx.fem.petsc
import meter
import numpy as np
import petsc4py
import ufl
from petsc4py import PETSc
from refinement import refine

DEGREES = {"dolfinx-direct": 1, "dolfinx-cg": 1, "dolfinx-p2": 2}
DIRECT = {
    "ksp_type": "preonly",
    "pc_type": "cholesky",
    "pc_factor_mat_solver_type": "mumps",
    "mat_mumps_icntl_7": 2,  # Approximate minimum fill: twice as fast here as the default ordering.
}
MULTIGRID = {"ksp_type": "cg", "ksp_norm_type": "natural", "ksp_max_it": 500, "pc_type": "gamg"}


def make_mesh(points: np.ndarray, triangles: np.ndarray) -> Any:
    """A serial DOLFINx mesh of points (n, 2) and triangles (m, 3)."""
    if hasattr(ufl, "VectorElement"):
        element = ufl.VectorElement("Lagrange", ufl.triangle, 1)
    else:
        import basix.ufl

        element = basix.ufl.element("Lagrange", "triangle", 1, shape=(2,))
    name = "e" if "e" in inspect.signature(dolfinx.mesh.create_mesh).parameters else "domain"
    return dolfinx.mesh.create_mesh(MPI.COMM_WORLD, cells=triangles, x=points, **{name: ufl.Mesh(element)})


def build_source(tree: Any, x: Any, y: Any) -> Any:
    """The UFL expression of a number, "x", "y" or [operation, operand, ...]."""
    if not isinstance(tree, list):
        return {"x": x, "y": y}.get(tree, tree)
    renamed = {"log": ufl.ln, "abs": abs, "min": ufl.min_value, "max": ufl.max_value}
    renamed["atan2"] = getattr(ufl, "atan_2", None)  # Its name in older UFL.
    function = renamed.get(tree[0]) or getattr(ufl, tree[0], None) or getattr(operator, tree[0])
    return function(*(build_source(operand, x, y) for operand in tree[1:]))


def make_forms(mesh: Any, degree: int, source: Any, origin: np.ndarray) -> tuple[Any, Any, Any]:
    """The space, and the compiled forms ∫∇u·∇v and ∫fv. The mesh's coordinates are relative to `origin`."""
    make_space = getattr(dolfinx.fem, "functionspace", dolfinx.fem.FunctionSpace)
    space = make_space(mesh, ("Lagrange", degree))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    if isinstance(source, float):
        load = dolfinx.fem.Constant(mesh, source) * v * ufl.dx
    else:
        x, y = ufl.SpatialCoordinate(mesh) + dolfinx.fem.Constant(mesh, origin)
        load = build_source(source, x, y) * v * ufl.dx(metadata={"quadrature_degree": 2 * degree + 1})
    return space, dolfinx.fem.form(ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx), dolfinx.fem.form(load)


def assemble(space: Any, stiffness: Any, load: Any, boundary: np.ndarray) -> tuple[Any, Any]:
    """The matrix and the right-hand side, with u = 0 on the sides `boundary`."""
    pinned = dolfinx.fem.dirichletbc(0.0, dolfinx.fem.locate_dofs_topological(space, 1, boundary), space)
    matrix = dolfinx.fem.petsc.assemble_matrix(stiffness, bcs=[pinned])
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    vector = dolfinx.fem.petsc.assemble_vector(load)
    dolfinx.fem.petsc.set_bc(vector, [pinned])
    return matrix, vector


def solver_options(solver: str, vertices: int) -> dict[str, Any]:
    """PETSc's options. CG stops once its share of the energy error is far below the mesh's.

    The mesh's relative error is above vertices^−degree, and CG's is about the square of its tolerance.
    """
    if solver == "dolfinx-direct":
        return DIRECT
    return MULTIGRID | {"ksp_rtol": max(0.03 * vertices ** (-DEGREES[solver] / 2), 1e-8)}


def solve(matrix: Any, vector: Any, options: dict[str, Any]) -> tuple[Any, Any]:
    """The solution, and the PETSc solver that found it."""
    for key, value in options.items():
        PETSc.Options().setValue(key, value)
    solver = PETSc.KSP().create(MPI.COMM_WORLD)
    solver.setOperators(matrix)
    solver.setFromOptions()
    solution = vector.duplicate()
    solver.solve(vector, solution)
    return solution, solver


def compile_forms(degree: int, source: Any) -> None:
    """Fill the form cache, so that no measured run compiles."""
    mesh = make_mesh(np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]), np.array([[0, 1, 2]]))
    make_forms(mesh, degree, source, np.zeros(2))


def measure(solver: str, mesh_file: str, source: Any) -> None:
    """Solve on the refined mesh. The clock and the memory peak start once mesh, space and forms exist."""
    meter.report(import_mb=meter.memory_mb(), versions=meter.versions(np, dolfinx, petsc4py))
    with np.load(mesh_file) as coarse:
        origin = coarse["origin"]
        mesh = make_mesh(*refine(coarse["points"], coarse["triangles"], int(coarse["refinements"])))
    mesh.topology.create_connectivity(1, 2)
    boundary = dolfinx.mesh.exterior_facet_indices(mesh.topology)
    space, stiffness, load = make_forms(mesh, DEGREES[solver], source, origin)
    vertices = mesh.geometry.x.shape[0]
    gc.collect()
    meter.forget_peak()

    meter.report_start(vertices=vertices)
    row: dict[str, Any] = {}
    with meter.timed(row):
        with meter.timed(row, "assemble_"):
            matrix, vector = assemble(space, stiffness, load, boundary)
        with meter.timed(row, "solve_"):
            solution, krylov = solve(matrix, vector, solver_options(solver, vertices))
        with meter.timed(row, "energy_"):
            residual = vector - matrix * solution
            energy = (vector + residual).dot(solution)  # 2f·u − u·Au, whose error is quadratic in u's.
    code = krylov.getConvergedReason()
    if code <= 0 or not np.isfinite(energy):
        stalled = code == PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT
        row |= {"status": "stalled" if stalled else "diverged", "reason": f"PETSc stopped with reason {code}"}
    meter.report(
        **{"status": "converged"} | row,
        energy=energy,
        unknowns=vector.getSize(),
        sweeps=krylov.getIterationNumber(),
        residual=residual.norm() / (vector.norm() or 1),
        peak_mb=meter.memory_mb("VmHWM"),
    )


def main() -> None:
    request = meter.read_request()
    try:
        measure(**request) if "solver" in request else compile_forms(**request)
    except (MemoryError, PETSc.Error) as error:
        petsc_out_of_memory = 55
        if getattr(error, "ierr", petsc_out_of_memory) != petsc_out_of_memory:
            raise
        meter.report(status="out-of-memory", reason="the system refused it memory")


if __name__ == "__main__":
    main()
