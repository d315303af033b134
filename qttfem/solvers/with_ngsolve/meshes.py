"""Netgen meshes. Cells are named "material<number>" and sides "condition<number>", as in `Labels`."""

import math

import numpy as np
from netgen import meshing
from netgen.geom2d import SplineGeometry

from qttfem.problem.domain import Domain
from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.labels import NONE, Labels
from qttfem.solvers.meshes.sketch import Sketch

GROWTH = 0.4
"""How fast cells may grow away from a small feature."""
CELLS_PER_RADIUS = 1.0
AT_CORNERS = 0.5
"""The share of the width that cells have where the gradient is infinite, before layers are added."""


def unstructured(sketch: Sketch, labels: Labels, origin: complex, width: float) -> meshing.Mesh:
    """Triangles no wider than `width`, in coordinates relative to `origin`."""
    geometry = SplineGeometry()
    points = sketch.points - origin
    for point, exponent in zip(points, sketch.exponents, strict=True):
        geometry.AppendPoint(point.real, point.imag, maxh=width * (AT_CORNERS if exponent < 1 else 1))
    for curve in sketch.curves:
        shape = ["line", curve.start, curve.end]
        if curve.bulge:  # A rational quadratic, whose middle point is where the end tangents meet.
            half, start, end = arcs.half_angle(curve.bulge), points[curve.start], points[curve.end]
            apex = start + (end - start) * (1 - 1j * math.tan(half)) / 2
            shape = ["spline3", curve.start, geometry.AppendPoint(apex.real, apex.imag), curve.end]
        left, right = curve.materials
        geometry.Append(
            shape, leftdomain=left + 1, rightdomain=right + 1, bc=f"condition{curve.conditions[0]}"
        )
    for number in range(len(labels.materials)):
        geometry.SetMaterial(number + 1, f"material{number}")
    mesh = geometry.GenerateMesh(maxh=width, grading=GROWTH, curvaturesafety=CELLS_PER_RADIUS)
    if sketch.has_slits:
        _open_slits(mesh, sketch)
    return mesh


def _open_slits(mesh: meshing.Mesh, sketch: Sketch) -> None:
    """Netgen has meshed each slit as an interface. Double its points and its sides."""
    from qttfem.solvers.meshes.slits import cut_open, find_sides, following

    of_left_face = len(mesh.Elements1D())
    for segment in list(mesh.Elements1D()):
        if NONE not in sketch.curves[segment.index - 1].conditions:
            mesh.Add(segment)
    segments = mesh.Elements1D().NumPy()
    curve_of = segments["index"] - 1
    for number in np.unique(curve_of[of_left_face:]):
        index = mesh.AddRegion(f"condition{sketch.curves[number].conditions[1]}", dim=1)
        for name in ("edgenr", "surfnr", "domin", "domout", "index"):
            setattr(mesh.EdgeDescriptor(index), name, getattr(mesh.EdgeDescriptor(int(number) + 1), name))
        segments["index"][of_left_face:][curve_of[of_left_face:] == number] = index

    triangles = mesh.Elements2D().NumPy()["nodes"]
    edges = segments["nodes"][:, :2]
    backwards = np.arange(len(edges))[:, None] >= of_left_face
    sides = find_sides(triangles - 1, np.where(backwards, edges[:, ::-1], edges) - 1)
    is_wall = np.array([curve.conditions[0] != NONE for curve in sketch.curves])[curve_of]
    opened, copied = cut_open(triangles - 1, sides[is_wall])
    triangles[:] = opened + 1
    ends = opened.ravel()[np.column_stack([sides, following(sides)])] + 1
    edges[:] = np.where(backwards, ends[:, ::-1], ends)
    mesh.AddPoints(np.array(mesh.Coordinates()[copied]))


def structured(problem: Domain, labels: Labels, origin: complex, cells: int) -> meshing.Mesh:
    """`cells` × `cells` quadrangles on each patch, which must have straight sides."""
    numbers = _grid_numbers(problem, cells)
    steps = np.linspace(0, 1, cells + 1)
    points = np.zeros((numbers.max() + 1, 2))
    for patch_map, grid in zip(problem.maps, numbers, strict=True):
        points[grid] = patch_map.position(steps[:, None], steps[None, :]) - (origin.real, origin.imag)
    mesh = meshing.Mesh(dim=2)
    mesh.AddPoints(points)
    for number in range(len(labels.materials)):
        grids = numbers[np.equal(labels.of_patch, number)]
        corners = np.stack(
            [grids[:, :-1, :-1], grids[:, 1:, :-1], grids[:, 1:, 1:], grids[:, :-1, 1:]], axis=-1
        )
        mesh.AddElements(2, mesh.AddRegion(f"material{number}", dim=2), corners.reshape(-1, 4))
    for (m, s), number in labels.of_side.items():
        row, index = _along_side(numbers[m], s), mesh.AddRegion(f"condition{number}", dim=1)
        mesh.AddElements(1, index, np.column_stack([row[:-1], row[1:]]))
    return mesh


def _grid_numbers(problem: Domain, cells: int) -> np.ndarray:
    """The number (q, cells + 1, cells + 1) of each patch's grid points, which neighbours share."""
    vertex = problem.topology.vertex
    shape = len(vertex), cells + 1, cells + 1
    numbers = vertex.max() + 1 + np.arange(math.prod(shape)).reshape(shape)
    numbers[:, [0, -1, -1, 0], [0, 0, -1, -1]] = vertex
    for (m, s), (n, t) in problem.topology.neighbour.items():
        _along_side(numbers[m], s)[:] = _along_side(numbers[n], t)[::-1]
    return np.unique(numbers, return_inverse=True)[1].reshape(shape).astype(np.int32)


def _along_side(grid: np.ndarray, side: int) -> np.ndarray:
    """A view of the grid's entries from corner `side` to the next."""
    return (grid[:, 0], grid[-1, :], grid[::-1, -1], grid[0, ::-1])[side]
