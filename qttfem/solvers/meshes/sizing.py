"""Meshes of a wanted size for DOLFINx. gmsh makes a coarse one, since it is slow on millions of vertices."""

import math

import numpy as np

from qttfem.problem.domain import Domain
from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.creases import with_creases
from qttfem.solvers.meshes.labels import NONE, Labels
from qttfem.solvers.meshes.sketch import Curve, Sketch, draw
from qttfem.solvers.meshes.triangulation import Triangulation
from qttfem.solvers.meshes.with_gmsh import Widths, triangulate

COARSE_VERTICES = 4000
MOST_TRIES = 12
REACH = 0.11
"""How far grading reaches from a point, for each degree, in units of √area."""
GROWTH = 1.0
"""No cell is wider than this times its distance from a singular point, but for those that touch it."""
NARROWEST = 1e-8
"""gmsh loses the boundary among narrower cells."""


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
    singular = (sketch.points - origin) / scale, sketch.exponents
    enough: list[tuple[int, Triangulation]] = []
    for tries in range(1, MOST_TRIES + 1):
        widths = _grading(*singular, graded_for, width, refinements) if graded_for else None
        mesh = triangulate(sketch, origin, scale, width, widths)
        count = mesh.vertices_after(refinements)
        if count >= vertices or tries == MOST_TRIES:
            enough.append((count, mesh))
        if 1 <= count / vertices <= 1.02 or len(enough) == 3:
            break
        width *= math.sqrt(count / vertices / 1.01)
    return min(enough, key=lambda entry: entry[0])[1], refinements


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


def _grading(
    points: np.ndarray, exponents: np.ndarray, degree: int, width: float, refinements: int
) -> Widths | None:
    """Widths h·(r/R)^μ at the distance r from each point where u ~ r^λ holds back the `degree` p.

    μ = 1 − λ/(p + 1) gives every cell the same error. The cell at the point has the error (its width)^(2λ),
    which is made a small part of the whole, (h/R)^(2p), for the h of the refined mesh.
    """
    harmful = exponents <= degree - 1e-6
    if not harmful.any():
        return None
    points, exponents = points[harmful], exponents[harmful]
    powers, split, reach = 1 - exponents / (degree + 1), 2**refinements, REACH * degree
    at_point = split * reach * min(width / split / reach / 2, 0.5) ** ((degree + 1) / exponents)
    narrowest = np.maximum(at_point, NARROWEST)

    def widths(place: complex) -> float:
        distances = np.abs(points - place)
        wanted = np.minimum(width * (distances / reach) ** powers, GROWTH * distances)
        return min(width, float(np.maximum(wanted, narrowest).min()))

    return widths
