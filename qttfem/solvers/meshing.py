"""Triangle meshes for DOLFINx. gmsh makes a coarse one, since it is slow on millions of vertices."""

from dataclasses import dataclass
from pathlib import Path

import gmsh
import numpy as np

from qttfem.files import atomic
from qttfem.problem.domain import Domain
from qttfem.solvers.refinement import refined_vertices

COARSE_VERTICES = 4000


@dataclass(frozen=True)
class CoarseMesh:
    """Points (n, 2) relative to `origin`, triangles (m, 3), and how often to refine them."""

    origin: np.ndarray
    points: np.ndarray
    triangles: np.ndarray
    refinements: int

    @property
    def vertices(self) -> int:
        """After refinement."""
        return refined_vertices(self.points, self.triangles, self.refinements)

    def save(self, path: Path) -> None:
        with atomic(path) as partial:
            np.savez(partial, format=1, **vars(self))


def mesh_domain(domain: Domain, vertices: int) -> CoarseMesh:
    """A quasi-uniform mesh that refines to at least `vertices`, and to few more."""
    refinements = max(0, int(np.ceil(np.log(vertices / COARSE_VERTICES) / np.log(4))))
    origin, scale = domain.rings[0].min(axis=0), np.sqrt(domain.area)
    rings = [(ring - origin) / scale for ring in domain.rings]
    size = 1.1 * 2**refinements / np.sqrt(vertices)  # Equilateral triangles on a unit area.
    enough: list[CoarseMesh] = []
    while True:
        points, triangles = _triangulate(rings, size)
        mesh = CoarseMesh(origin, points * scale, triangles, refinements)
        excess = mesh.vertices / vertices
        if excess >= 1:
            enough.append(mesh)
        if 1 <= excess <= 1.02 or len(enough) == 3:
            return min(enough, key=lambda mesh: mesh.vertices)
        size *= np.sqrt(excess / 1.01)


def _triangulate(rings: list[np.ndarray], size: float) -> tuple[np.ndarray, np.ndarray]:
    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        model = gmsh.model.geo
        corners = dict.fromkeys((x, y) for ring in rings for x, y in ring)  # Rings may share a corner.
        tag = {corner: model.addPoint(*corner, 0, size) for corner in corners}
        loops = []
        for ring in rings:
            tags = [tag[x, y] for x, y in ring]
            sides = [model.addLine(*ends) for ends in zip(tags, tags[1:] + tags[:1], strict=True)]
            loops.append(model.addCurveLoop(sides))
        model.addPlaneSurface(loops)
        model.synchronize()
        gmsh.model.mesh.generate(2)
        nodes, coordinates, _ = gmsh.model.mesh.getNodes()
        _, corners_of_triangles = gmsh.model.mesh.getElementsByType(2)
    finally:
        gmsh.finalize()
    order = np.argsort(nodes)
    triangles = np.searchsorted(nodes[order], corners_of_triangles).reshape(-1, 3)
    return coordinates.reshape(-1, 3)[order, :2], triangles
