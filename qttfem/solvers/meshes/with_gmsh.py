"""Triangulating a sketch with gmsh."""

import math
from collections.abc import Callable

import gmsh
import numpy as np

from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.labels import NONE
from qttfem.solvers.meshes.sketch import Curve, Sketch
from qttfem.solvers.meshes.slits import components, cut_open, find_sides, joined_sides
from qttfem.solvers.meshes.triangulation import Triangulation

SIDES_PER_CIRCLE = 12

type Widths = Callable[[complex], float]
"""The width of the cells at a point, in units of `scale`."""


class LostBoundary(RuntimeError):
    """gmsh ended without an error, but some edge on a curve is not a side of a triangle."""


def triangulate(
    sketch: Sketch, origin: complex, scale: float, width: float, widths: Widths | None
) -> Triangulation:
    """gmsh sees the sketch moved by −`origin` and shrunk by `scale`. `width` bounds the cells there."""
    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MinimumCirclePoints", SIDES_PER_CIRCLE)
        _build(sketch, arcs.as_pairs(sketch.points - origin) / scale, width)
        if widths:
            _follow(widths)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(2)[1]
        along_curves = [gmsh.model.mesh.getElementsByType(1, n + 1)[1] for n in range(len(sketch.curves))]
    finally:
        gmsh.finalize()
    used = np.unique(corners)  # The centres of arcs are nodes too.
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2] * scale
    triangles = np.searchsorted(used, corners).reshape(-1, 3)
    edges = [np.searchsorted(used, nodes).reshape(-1, 2) for nodes in along_curves]
    return _marked(sketch, origin, points, triangles, edges)


def _build(sketch: Sketch, points: np.ndarray, width: float) -> None:
    """One surface, with the interfaces and slits embedded. gmsh's tags are our numbers plus 1."""
    model = gmsh.model.geo
    for x, y in points:
        model.addPoint(x, y, 0, width)
    for curve in sketch.curves:
        if curve.bulge:
            start, end = arcs.as_complex(points[[curve.start, curve.end]])
            centre = start + (end - start) * (1 + 1j / math.tan(arcs.half_angle(curve.bulge))) / 2
            model.addCircleArc(curve.start + 1, model.addPoint(centre.real, centre.imag, 0), curve.end + 1)
        else:
            model.addLine(curve.start + 1, curve.end + 1)
    outer = {tag: curve for tag, curve in enumerate(sketch.curves, 1) if NONE in curve.materials}
    inner = [tag for tag, curve in enumerate(sketch.curves, 1) if tag not in outer]
    loops = sorted(
        _loops(outer), key=lambda loop: _area([sketch.curves[tag - 1] for tag in loop], points) < 0
    )
    surface = model.addPlaneSurface([model.addCurveLoop(loop) for loop in loops])
    model.synchronize()
    if inner:
        gmsh.model.mesh.embed(1, inner, 2, surface)


def _loops(curves: dict[int, Curve]) -> list[list[int]]:
    """The tags of the curves, chained into closed loops."""
    left, loops = dict(curves), []
    while left:
        loop = [next(iter(left))]
        while (end := left.pop(loop[-1]).end) != curves[loop[0]].start:
            loop.append(next(tag for tag, curve in left.items() if curve.start == end))
        loops.append(loop)
    return loops


def _area(loop: list[Curve], points: np.ndarray) -> float:
    """Roughly twice the signed area, from the ends and the middles of the curves."""
    z = arcs.as_complex(points)
    ring = np.ravel(
        [arcs.along(z[curve.start], z[curve.end], curve.bulge, np.array([0, 0.5])) for curve in loop]
    )
    return float((ring.conj() * np.roll(ring, -1)).imag.sum())


def _follow(widths: Widths) -> None:
    """Let `widths` alone decide, down to cells many orders of magnitude smaller than the domain."""
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
    gmsh.option.setNumber("Mesh.RandomFactor", 1e-13)
    gmsh.option.setNumber("Geometry.Tolerance", 1e-14)
    gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, most=math.inf: min(widths(complex(x, y)), most))


def _marked(
    sketch: Sketch, origin: complex, points: np.ndarray, triangles: np.ndarray, edges: list[np.ndarray]
) -> Triangulation:
    """Label the triangles and their sides from the curves, whose `edges` (k, 2) are listed in turn."""
    z = arcs.as_complex(points)
    clockwise = (
        (z[triangles[:, 2]] - z[triangles[:, 0]]) / (z[triangles[:, 1]] - z[triangles[:, 0]])
    ).imag < 0
    triangles[clockwise] = triangles[clockwise, ::-1]

    curves = [curve for curve, along in zip(sketch.curves, edges, strict=True) for _ in along]
    forwards = np.concatenate(edges)
    curvature = [
        2
        * math.sin(arcs.half_angle(curve.bulge))
        / abs(sketch.points[curve.end] - sketch.points[curve.start])
        for curve in curves
    ]
    bulge = np.tan(np.arcsin(np.abs(z[forwards[:, 1]] - z[forwards[:, 0]]) * curvature / 2) / 2)
    # Rows for the left of every edge, and then for the right.
    sides = find_sides(triangles, np.concatenate([forwards, forwards[:, ::-1]]))
    material = np.array([curve.materials for curve in curves]).T.ravel()
    condition = np.array([curve.conditions for curve in curves]).T.ravel()
    inside = material != NONE
    if (sides[inside] < 0).any():
        raise LostBoundary("gmsh's mesh does not follow the boundary")
    sides, condition, bulge = sides[inside], condition[inside], np.concatenate([bulge, -bulge])[inside]

    first, second = joined_sides(triangles, sides)
    piece = components(len(triangles), first // 3, second // 3)
    material_of_piece = np.zeros(piece.max() + 1, np.int32)
    material_of_piece[piece[sides // 3]] = material[inside]
    if sketch.has_slits:
        triangles, copied = cut_open(triangles, sides[condition != NONE])
        points = np.concatenate([points, points[copied]])
    shift = np.array([origin.real, origin.imag])
    return Triangulation(shift, points, triangles, material_of_piece[piece], sides, condition, bulge)
