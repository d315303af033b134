"""Shrinking a mesh's cells towards singular points and curves."""

import ngsolve as ng
import numpy as np
from netgen import meshing

from qttfem.solvers.meshes import arcs
from qttfem.solvers.with_ngsolve.layers import RATIO, RESOLVED

DEEPEST = 20
"""NGSolve places refined cells within their unrefined parent, and loses deeper layers in its round-off."""


def layered(
    mesh: ng.Mesh, points: np.ndarray, at_points: np.ndarray, at_curves: np.ndarray, is_curved: bool
) -> ng.Mesh:
    """NGSolve's hp refinement. It takes the layers of each point and curve as a fraction of the most."""
    most = int(max(at_points.max(), at_curves.max()))
    most = min(most, DEEPEST) if is_curved else most
    if not most:
        return mesh
    for vertex, layers in vertices_at(mesh.ngmesh, points, at_points).items():
        mesh.ngmesh.Points()[meshing.PointId(vertex + 1)].singular = (layers + 0.5) / most
    for number in np.flatnonzero(at_curves.sum(axis=1)).tolist():
        curve = mesh.ngmesh.EdgeDescriptor(number + 1)
        curve.singedge_left, curve.singedge_right = (at_curves[number] + 0.5) / most
    before = _euler_number(mesh)
    mesh.RefineHP(most, RATIO)
    if _euler_number(mesh) != before:
        raise RuntimeError("NGSolve's hp refinement tore the mesh; try another size, or adapt")
    return ng.Mesh(mesh.ngmesh.Copy()) if most > DEEPEST else mesh  # A copy has no parents.


def bisect_towards(mesh: ng.Mesh, points: np.ndarray, at_points: np.ndarray) -> None:
    """The same grading by bisection, after which a mesh can still be refined adaptively."""
    halvings = vertices_at(mesh.ngmesh, points, np.round(np.minimum(at_points, DEEPEST) * -np.log2(RATIO)))
    for done in range(int(max(halvings.values(), default=0))):
        vertices = [vertex for vertex, wanted in halvings.items() if wanted > done]
        bisect(mesh, np.isin(mesh.ngmesh.Elements2D().NumPy()["nodes"] - 1, vertices).any(axis=1))


def bisect(mesh: ng.Mesh, marked: np.ndarray) -> None:
    """Halve the width of the marked cells."""
    mesh.ngmesh.Elements2D().NumPy()["refine"] = marked
    mesh.Refine()


def _euler_number(mesh: ng.Mesh) -> int:
    """Vertices − edges + cells. `mesh.nedge` would count the edges of coarser meshes too."""
    return mesh.nv - ng.FacetFESpace(mesh, order=0).FreeDofs().NumSet() + mesh.ne


def vertices_at(mesh: meshing.Mesh, points: np.ndarray, layers: np.ndarray) -> dict[int, int]:
    """The `layers` of the vertices that lie at `points`. On a slit there are two at one point."""
    vertices = arcs.as_complex(mesh.Coordinates())
    round_off = RESOLVED * np.abs(vertices).max()
    found: dict[int, int] = {}
    for point, count in zip(points[layers > 0], layers[layers > 0].tolist(), strict=True):
        distances = np.abs(vertices - point)
        found |= dict.fromkeys(np.flatnonzero(distances <= distances.min() + round_off).tolist(), count)
    return found
