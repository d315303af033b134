"""From a problem to its energy: mesh, grade, solve and, if asked, adapt."""

from functools import partial
from typing import Any

import ngsolve as ng
import numpy as np

from qttfem.problem.domain import Domain
from qttfem.solvers.meshes.labels import Labels
from qttfem.solvers.with_ngsolve import first_mesh, grading
from qttfem.solvers.with_ngsolve.equation import Equation
from qttfem.solvers.with_ngsolve.system import solved

MARKED_SHARE = 0.9
"""Each round of adaptation bisects the fewest cells that hold this share of the estimated error."""
FEWEST_MARKED = 0.1
"""But no smaller share of the cells, so that a few bad ones do not cost a round each."""
MOST_ROUNDS = 50


def run(problem: Domain, order: int, size: float, adapt: int | None, cells: int | None) -> dict[str, Any]:
    """See `qttfem.solvers.ngsolve.solve`."""
    ng.SetNumThreads(1)
    ng.SetHeapSize(max(10**7, 4000 * order**4))
    labels = Labels.of(problem)
    if cells:
        mesh, origin = first_mesh.structured(problem, labels, order, cells)
    else:
        mesh, origin = first_mesh.unstructured(problem, labels, order, size, adaptive=bool(adapt))
    equation = Equation(mesh, problem, labels, origin)
    u, rounds = solved(equation, order, iterate=bool(cells)), 1
    while adapt and u.space.ndof < adapt and rounds < MOST_ROUNDS:
        errors = equation.cell_errors(u)
        if not np.isfinite(errors).all():
            break
        grading.bisect(mesh, _worst(errors))
        u, rounds = solved(equation, order), rounds + 1
    sizes = {"unknowns": u.space.ndof, "vertices": mesh.nv, "sweeps": rounds}
    return {"energy": equation.energy(u), "u": partial(_values, u, origin), **sizes}


def _worst(errors: np.ndarray) -> np.ndarray:
    """Dörfler's marking."""
    falling = np.sort(errors)[::-1]
    total = np.cumsum(falling)
    count = max(np.searchsorted(total, MARKED_SHARE * total[-1]), int(FEWEST_MARKED * len(errors)))
    return errors >= falling[count]


def _values(u: ng.GridFunction, origin: complex, points: np.ndarray) -> np.ndarray:
    """u at points (n, 2), and NaN outside the mesh."""
    x, y = np.atleast_2d(np.asarray(points, dtype=float)).T
    found = u.space.mesh(x - origin.real, y - origin.imag)
    inside, values = found["nr"] >= 0, np.full(len(x), np.nan)
    if inside.any():
        values[inside] = u(found[inside]).ravel()
    return values
