"""Meshes of a wanted size for DOLFINx. gmsh makes a coarse one, since it is slow on millions of vertices."""

import math
from contextlib import suppress

import numpy as np

from qttfem.problem.domain import Domain
from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.creases import with_creases
from qttfem.solvers.meshes.grading import Grading
from qttfem.solvers.meshes.labels import NONE, Labels
from qttfem.solvers.meshes.sketch import Curve, Sketch, draw
from qttfem.solvers.meshes.triangulation import Triangulation
from qttfem.solvers.meshes.with_gmsh import LostBoundary, triangulate

COARSE_VERTICES = 4000
MOST_TRIES = 12
NARROWEST = (1e-8, 1e-7, 1e-5)
"""gmsh may lose the boundary among narrow cells. These least widths are tried in turn."""


def mesh_domain(domain: Domain, vertices: int, graded_for: int | None = None) -> tuple[Triangulation, int]:
    """A mesh, and how many refinements bring it to at least `vertices`, and to few more.

    It is quasi-uniform, or graded for elements of the degree `graded_for`.
    """
    refinements = max(0, math.ceil(math.log(vertices / COARSE_VERTICES) / math.log(4)))
    sketch = _rings(domain) if not graded_for and not domain.beyond_poisson else None
    if not sketch:
        labels = Labels.of(domain)
        sketch = with_creases(draw(domain, labels), domain, labels)
    origin, scale = complex(*domain.rings[0].min(axis=0)), math.sqrt(domain.area)
    width = 1.1 * 2**refinements / math.sqrt(vertices)  # Equilateral triangles on a unit area.
    grading = Grading.of(sketch, origin, scale, graded_for, refinements) if graded_for else None
    if grading:
        width *= grading.degree  # Grading adds many vertices, and a first try that is too fine is slow.
    enough: list[tuple[int, Triangulation]] = []
    for tries in range(1, MOST_TRIES + 1):
        mesh = _triangulated(sketch, origin, scale, width, grading)
        count = mesh.vertices_after(refinements)
        if count >= vertices or tries == MOST_TRIES:
            enough.append((count, mesh))
        if 1 <= count / vertices <= 1.02 or len(enough) == 3:
            break
        width *= math.sqrt(count / vertices / 1.01)
    return min(enough, key=lambda entry: entry[0])[1], refinements


def _triangulated(
    sketch: Sketch, origin: complex, scale: float, width: float, grading: Grading | None
) -> Triangulation:
    if not grading:
        return triangulate(sketch, origin, scale, width, None)
    for narrowest in NARROWEST[:-1]:
        with suppress(LostBoundary):
            return triangulate(sketch, origin, scale, width, grading.widths(width, narrowest))
    return triangulate(sketch, origin, scale, width, grading.widths(width, NARROWEST[-1]))


def _rings(domain: Domain) -> Sketch | None:
    """The boundary through every patch corner, as in the paper's figures. None if it touches itself."""
    corners = np.concatenate([arcs.as_complex(ring) for ring in domain.rings]).tolist()
    number = {corner: place for place, corner in enumerate(dict.fromkeys(corners))}
    if len(number) < len(corners):
        return None
    curves = []
    for ring in domain.rings:
        numbers = [number[corner] for corner in arcs.as_complex(ring).tolist()]
        for start, end in zip(numbers, numbers[1:] + numbers[:1], strict=True):
            curves.append(Curve(start, end, 0.0, (0, NONE), (0, NONE)))
    return Sketch(np.array(list(number)), np.full(len(number), np.inf), curves)
