"""A worked example of a solver: scikit-fem's quadrilateral elements, on the patches refined uniformly.

A study enters it with {solver: scikit-fem, degree: 2, refinements: [2, 4, 6]}. Only `solve` is required.
"""

import numpy as np
import skfem
from skfem.models.poisson import laplace


def solve(problem, degree=2, refinements=3):
    points = np.empty((problem.topology.vertex.max() + 1, 2))
    points[problem.topology.vertex] = problem.patches
    mesh = skfem.MeshQuad(points.T, problem.topology.vertex.T).refined(refinements)
    element = {1: skfem.ElementQuad1, 2: skfem.ElementQuad2}[degree]
    basis = skfem.Basis(mesh, element(), intorder=2 * degree + 4)

    stiffness = laplace.assemble(basis)
    load = skfem.LinearForm(lambda v, w: problem.source(*w.x) * v).assemble(basis)
    u = skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs()))
    return {
        "energy": 2 * load @ u - u @ stiffness @ u,
        "unknowns": len(u),
        "u": lambda points: basis.probes(np.transpose(points)) @ u,
    }


def label(degree=2):
    return f"scikit-fem Q{degree}"


def skip(problem):
    if problem.beyond_poisson:
        return f"this example solves only Poisson problems on polygons, and this has {problem.beyond_poisson}"
