"""DOLFINx with P1 elements and MUMPS's Cholesky factorisation, on a uniform mesh."""

from qttfem.solvers._fixed_dolfinx import Fixed, check
from qttfem.solvers.dolfinx import FAMILY, IMPORTS, PYTHON, make_mesh, mesh_key, missing, skip

__all__ = ["FAMILY", "IMPORTS", "PYTHON", "check", "make_mesh", "mesh_key", "missing", "skip"]

LABEL = "DOLFINx P1, direct"
_FIXED = Fixed(degree=1, linear_solver="direct")
solve, prepare, memory_mb = _FIXED.solve, _FIXED.prepare, _FIXED.memory_mb
compile_forms, forms_key = _FIXED.compile_forms, _FIXED.forms_key
