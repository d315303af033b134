"""DOLFINx: Lagrange elements of degree 1 to 4, on uniform triangles or graded towards singular points.

gmsh meshes under our Python. DOLFINx may run under another, so this file imports little until it is called.
"""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qttfem.errors import InputError
from qttfem.solvers._checks import judged, one_of, python_function, whole, with_defaults
from qttfem.solvers.with_dolfinx.installation import dolfinx_python, missing

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain
    from qttfem.solvers.with_dolfinx.forms import Forms

__all__ = ["missing"]

FAMILY = "fem"
PYTHON = dolfinx_python
IMPORTS = ("mpi4py.MPI", "dolfinx.fem.petsc", "petsc4py", "qttfem.solvers.with_dolfinx.system")
DEFAULTS = {"degree": 1, "mesh": "uniform", "vertices": 1000, "linear_solver": None}
MULTIGRID_FROM = 20_000
"""The vertices from which multigrid beats the factorisation, at degree 1. At higher degrees it does not."""
_MB_PER_MILLION_VERTICES = {1: 1500, 2: 3800, 3: 9000, 4: 18000}


def solve(problem: Domain, prepared: Forms | None = None, **settings: Any) -> dict[str, Any]:
    """Assemble, solve and integrate the energy, on a mesh of at least `vertices` vertices."""
    from qttfem.solvers.with_dolfinx.system import run

    row = run(prepared or prepare(problem, **settings), _linear_solver(**check(**settings)))
    return judged(row, problem)


def prepare(
    problem: Domain,
    mesh_folder: Path | None = None,
    forms_folder: Path | None = None,
    one_rule: bool = False,
    **settings: Any,
) -> Forms:
    """Refine the mesh, and build the space and the forms. `one_rule` is explained at `Forms`."""
    from qttfem.solvers.meshes.triangulation import Triangulation
    from qttfem.solvers.with_dolfinx.forms import Forms
    from qttfem.solvers.with_dolfinx.mesh import MarkedMesh

    if mesh_folder is None:
        with tempfile.TemporaryDirectory() as folder:
            make_mesh(problem, Path(folder), **settings)
            return prepare(problem, Path(folder), forms_folder, one_rule, **settings)
    degree = check(**settings)["degree"]
    mesh = MarkedMesh(Triangulation.load(mesh_folder / "mesh.npz"), degree)
    return Forms(problem, mesh, degree, one_rule and not problem.beyond_poisson, forms_folder)


def make_mesh(problem: Domain, folder: Path, **settings: Any) -> None:
    from qttfem.solvers.meshes.sizing import mesh_domain

    if reason := skip(problem):
        raise InputError(reason)
    chosen = check(**settings)
    graded_for = chosen["degree"] if chosen["mesh"] == "graded" else None
    coarse, refinements = mesh_domain(problem, chosen["vertices"], graded_for)
    coarse.save(folder / "mesh.npz", refinements)


def mesh_key(vertices: int, mesh: str = "uniform", degree: int = 1, **_: Any) -> str:
    return f"{vertices}-graded-{degree}" if mesh == "graded" else str(vertices)


def compile_forms(problem: Domain, folder: Path, degree: int = 1, one_rule: bool = False, **_: Any) -> None:
    """Fill the cache in `folder` by building the forms on one triangle, so that no measured run compiles."""
    from qttfem.solvers.meshes.triangulation import Triangulation
    from qttfem.solvers.with_dolfinx.forms import Forms
    from qttfem.solvers.with_dolfinx.mesh import MarkedMesh

    mesh = MarkedMesh(Triangulation.unit(curved=bool(problem.bulges.any())), degree)
    Forms(problem, mesh, degree, one_rule and not problem.beyond_poisson, folder)


def forms_key(degree: int = 1, **_: Any) -> str:
    return f"P{degree}"


def check(**settings: Any) -> dict[str, Any]:
    chosen = with_defaults(settings, DEFAULTS)
    chosen["degree"] = whole("degree", chosen["degree"], 1, 4)
    chosen["vertices"] = whole("vertices", chosen["vertices"], 1, 10**9)
    one_of("mesh", chosen["mesh"], ("uniform", "graded"))
    if chosen["linear_solver"] is not None:
        one_of("linear_solver", chosen["linear_solver"], ("direct", "cg"))
    return chosen


def label(degree: int = 1, mesh: str = "uniform", linear_solver: str | None = None, **_: Any) -> str:
    return f"DOLFINx P{degree}, {mesh}" + (f", {linear_solver}" if linear_solver else "")


def skip(problem: Domain, **_: Any) -> str | None:
    return python_function(problem)


def memory_mb(**settings: Any) -> float:
    """Measured peaks, rounded up. They include the making of the mesh, which `peak_mb` leaves out."""
    chosen = check(**settings)
    is_lean = chosen["degree"] == 1 and _linear_solver(**chosen) == "cg"
    return 400 + (850 if is_lean else _MB_PER_MILLION_VERTICES[chosen["degree"]]) * chosen["vertices"] / 1e6


def _linear_solver(degree: int, vertices: int, linear_solver: str | None, **_: Any) -> str:
    return linear_solver or ("cg" if degree == 1 and vertices >= MULTIGRID_FROM else "direct")
