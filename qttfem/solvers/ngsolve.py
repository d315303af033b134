"""NGSolve's hp elements: one high order, on a Netgen mesh that shrinks geometrically towards the corners."""

from typing import Any

import numpy as np

from qttfem.problem.domain import Domain

GRADING = 0.25


def solve(problem: Domain, order: int = 8, size: float = 0.5) -> dict[str, Any]:
    """Solve −Δu = f, u = 0, on cells no wider than `size`·√area."""
    import ngsolve as ng
    from netgen.geom2d import SplineGeometry

    ng.SetNumThreads(1)
    geometry, levels = SplineGeometry(), 2 * order
    for ring in problem.rings:
        points = ring[:, 0] + 1j * ring[:, 1]
        turn = np.angle((np.roll(points, -1) - points) / (points - np.roll(points, 1)))
        corners, turn = ring[np.abs(turn) > 1e-12], turn[np.abs(turn) > 1e-12]
        exponents = np.minimum(np.pi / (np.pi - turn), 2)
        tags = [geometry.AppendPoint(*p, hpref=0.5 / e) for p, e in zip(corners, exponents, strict=True)]
        for ends in zip(tags, tags[1:] + tags[:1], strict=True):
            geometry.Append(["line", *ends], bc="wall")
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size * np.sqrt(problem.area)))
    mesh.RefineHP(levels, GRADING)
    space = ng.H1(mesh, order=order, dirichlet="wall")
    u, v = space.TnT()
    functions = {name: getattr(ng, name) for name in ("sin", "cos", "exp", "log", "sqrt", "atan", "atan2")}
    source = problem.source.evaluate(ng.x, ng.y, functions)
    a = ng.BilinearForm(ng.grad(u) * ng.grad(v) * ng.dx(bonus_intorder=4), symmetric=True, condense=True)
    f = ng.LinearForm(ng.CF(source) * v * ng.dx(bonus_intorder=4)).Assemble()
    a.Assemble()
    solution = ng.GridFunction(space)
    load = f.vec.CreateVector()
    load.data = f.vec + a.harmonic_extension_trans * f.vec
    solution.vec.data = a.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * load
    solution.vec.data += a.harmonic_extension * solution.vec
    solution.vec.data += a.inner_solve * f.vec
    density = 2 * source * solution - ng.grad(solution) * ng.grad(solution)
    return {"energy": ng.Integrate(density, mesh, order=2 * order + 6), "unknowns": space.ndof}
