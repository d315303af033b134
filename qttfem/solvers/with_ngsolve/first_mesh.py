"""The graded mesh on which a problem is first solved."""

import math

import ngsolve as ng
import numpy as np

from qttfem.problem.domain import Domain
from qttfem.solvers.meshes.creases import with_creases
from qttfem.solvers.meshes.labels import Labels
from qttfem.solvers.meshes.sketch import Sketch, boundary_sides, draw
from qttfem.solvers.with_ngsolve import grading, meshes
from qttfem.solvers.with_ngsolve.fans import narrow_fans
from qttfem.solvers.with_ngsolve.layers import Layers


def unstructured(
    problem: Domain, labels: Labels, order: int, size: float, adaptive: bool
) -> tuple[ng.Mesh, complex]:
    """Graded triangles, and the point to which their coordinates are relative."""
    sketch = with_creases(draw(problem, labels), problem, labels)
    origin, width = _most_singular(sketch), size * math.sqrt(problem.area)
    layers = Layers(sketch, labels, origin, width, order)
    points, at_points = sketch.points - origin, layers.at_points()
    triangles = meshes.unstructured(sketch, labels, origin, width)
    up_to_right_angles = sketch.exponents < 2.01
    narrow_fans(triangles, list(grading.vertices_at(triangles, points, at_points * up_to_right_angles)))
    mesh = ng.Mesh(triangles)
    if adaptive:
        grading.bisect_towards(mesh, points, at_points * (sketch.exponents < 1))
        return mesh, origin
    at_curves = layers.at_curves(parallel=False)
    # NGSolve tears the mesh at a singular point whose layers end before those of a curve through it.
    np.maximum.at(at_points, _ends(sketch), at_curves.max(axis=1, keepdims=True))
    return grading.layered(mesh, points, at_points, at_curves, bool(problem.bulges.any())), origin


def structured(problem: Domain, labels: Labels, order: int, cells: int) -> tuple[ng.Mesh, complex]:
    """The same for quadrangles on our patches."""
    sketch, sides = draw(problem, labels), boundary_sides(problem, labels)
    origin, width = _most_singular(sketch), math.sqrt(problem.area) / cells
    mesh = ng.Mesh(meshes.structured(problem, labels, origin, cells))
    at_points = Layers(sketch, labels, origin, width, order).at_points()
    at_curves = Layers(sides, labels, origin, width, order).at_curves(parallel=True)
    at_points[np.isin(sketch.points, sides.points[_ends(sides)[at_curves.any(axis=1)]])] = 0
    return grading.layered(mesh, sketch.points - origin, at_points, at_curves, is_curved=False), origin


def _most_singular(sketch: Sketch) -> complex:
    """It becomes the origin, since coordinates are finest there. Of equals, the nearest to zero is taken."""
    return complex(sketch.points[np.lexsort([np.abs(sketch.points), sketch.exponents.round(6)])[0]])


def _ends(sketch: Sketch) -> np.ndarray:
    return np.array([(curve.start, curve.end) for curve in sketch.curves])
