"""Shrinking the cells geometrically towards singular points and lines."""

import ngsolve
import numpy as np
from netgen.meshing import PointId

from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.labels import Labels
from qttfem.solvers.meshes.sketch import Sketch

RATIO = 0.25
"""Of the widths of two layers in a row."""
DEPTH = 0.8
"""Layers for each order at a point with λ = 1. The innermost cell holds RATIO^(2λ·layers) of the energy."""
_RESOLVED = 1e-12
"""No cell is smaller than this, relative to its coordinates."""
_SMALLEST = 1e-60
_LINE_EXPONENT = 0.1


def layers_at_points(sketch: Sketch, origin: complex, width: float, order: int) -> np.ndarray:
    """How many layers (n,) make the error at each point of the sketch as small as that of the order."""
    reach = np.maximum(np.abs(sketch.points), np.abs(sketch.points - origin))
    return _layers(sketch.exponents, reach / width, order)


def _layers(exponents: np.ndarray, reach: np.ndarray, order: int) -> np.ndarray:
    possible = np.log(np.maximum(_RESOLVED * reach, _SMALLEST)) / np.log(RATIO)
    return np.floor(np.clip(possible, 0, DEPTH * order / exponents)).astype(int)


def layers_at_curves(sketch: Sketch, labels: Labels, width: float, order: int) -> np.ndarray:
    """The same for each curve: none, unless the source on its left is infinite along it."""
    layers = np.zeros(len(sketch.curves), int)
    for number, curve in enumerate(sketch.curves):
        source = labels.materials[curve.materials[0]].source
        if source.constant is None:
            ends = sketch.points[curve.start], sketch.points[curve.end]
            samples = arcs.along(*ends, curve.bulge, np.array([0.31, 0.73]))
            if not np.isfinite(source(samples.real, samples.imag)).any():
                layers[number] = _layers(np.array(_LINE_EXPONENT), np.abs(ends).max() / width, order)
    return layers


def add_layers(mesh: ngsolve.Mesh, points: np.ndarray, at_points: np.ndarray, at_curves: np.ndarray) -> None:
    """NGSolve's hp refinement. It takes the layers of each point and curve as a fraction of the most."""
    most = int(max(at_points.max(), at_curves.max(initial=0)))
    if not most:
        return
    for vertex, layers in _vertices_at(mesh, points, at_points).items():
        mesh.ngmesh.Points()[PointId(vertex + 1)].singular = (layers + 0.5) / most
    for number in np.flatnonzero(at_curves):
        mesh.ngmesh.EdgeDescriptor(int(number) + 1).singedge_left = (at_curves[number] + 0.5) / most
    mesh.RefineHP(most, RATIO)


def bisect_towards(mesh: ngsolve.Mesh, points: np.ndarray, at_points: np.ndarray) -> None:
    """The same grading by bisection, after which a mesh can still be refined adaptively."""
    halvings = _vertices_at(mesh, points, np.round(at_points * -np.log2(RATIO)).astype(int))
    for done in range(max(halvings.values(), default=0)):
        vertices = [vertex for vertex, wanted in halvings.items() if wanted > done]
        bisect(mesh, np.isin(mesh.ngmesh.Elements2D().NumPy()["nodes"] - 1, vertices).any(axis=1))


def bisect(mesh: ngsolve.Mesh, marked: np.ndarray) -> None:
    """Halve the width of the marked cells."""
    mesh.ngmesh.Elements2D().NumPy()["refine"] = marked
    mesh.Refine()


def _vertices_at(mesh: ngsolve.Mesh, points: np.ndarray, layers: np.ndarray) -> dict[int, int]:
    """The `layers` of the vertices that lie at `points`. On a slit there are two at one point."""
    vertices = arcs.as_complex(mesh.ngmesh.Coordinates())
    round_off = _RESOLVED * np.abs(vertices).max()
    found = {}
    for point, count in zip(points[layers > 0], layers[layers > 0].tolist(), strict=True):
        distances = np.abs(vertices - point)
        found |= dict.fromkeys(np.flatnonzero(distances <= distances.min() + round_off).tolist(), count)
    return found
