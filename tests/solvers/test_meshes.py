from math import atan, pi, sqrt

import numpy as np
import pytest
from rival_problems import QUADRANTS, SQUARE, known

from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.solvers.meshes.labels import NONE, Labels
from qttfem.solvers.meshes.sizing import mesh_domain
from qttfem.solvers.meshes.sketch import draw

FRAME = Domain.from_outline([(0, 0), (3, 0), (3, 3), (0, 3)], [[(1, 1), (2, 1), (2, 2), (1, 2)]])
ON_A_MAP = Domain.from_outline(np.array([(0, 0), (3, 0), (1, 2)]) + 5e6)
TINY = Domain.from_outline(np.array([(0, 0), (3, 0), (1, 2)]) * 1e-6)
INNER_SLIT = Domain.from_dict({"vertices": SQUARE, "slits": [[(0.2, 0.3), (0.5, 0.6), (0.8, 0.5)]]})


def refined(domain, vertices, graded_for=None):
    mesh, refinements = mesh_domain(domain, vertices, graded_for)
    promised = mesh.vertices_after(refinements)
    for _ in range(refinements):
        mesh = mesh.refined()
    assert len(mesh.points) == promised == len(np.unique(mesh.triangles))
    return mesh


def areas(mesh):
    return np.linalg.det(mesh.points[mesh.triangles[:, 1:]] - mesh.points[mesh.triangles[:, :1]]) / 2


@pytest.mark.parametrize(("vertices", "graded_for"), [(10, None), (5000, None), (300, 2)])
@pytest.mark.parametrize(
    ("domain", "holes"), [(load_domain("star"), 0), (FRAME, 1), (ON_A_MAP, 0), (TINY, 0), (INNER_SLIT, 1)]
)
def test_the_refined_mesh_conforms_and_tiles_the_domain(domain, holes, vertices, graded_for):
    mesh = refined(domain, vertices, graded_for)
    assert vertices <= len(mesh.points) <= (3 if graded_for else 1.17) * vertices + 100
    assert areas(mesh).min() > 0
    assert areas(mesh).sum() == pytest.approx(domain.area, rel=1e-9, abs=0)
    sides = np.sort(mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    edges, edge, uses = np.unique(sides, axis=0, return_inverse=True, return_counts=True)
    assert len(mesh.points) - len(edges) + len(mesh.triangles) == 1 - holes  # Euler
    assert sorted(mesh.sides[mesh.condition != NONE]) == np.flatnonzero(uses[edge] == 1).tolist()


def test_refinement_follows_the_arcs():
    mesh = refined(known("half disc")[0], 5000)
    on_arcs = mesh.points[mesh.triangles.ravel()[mesh.sides[mesh.bulge != 0]]] + mesh.origin
    assert len(on_arcs) > 100
    assert np.hypot(*on_arcs.T) == pytest.approx(1, abs=1e-12)


def test_each_triangle_has_the_material_of_its_region():
    problem, _ = known("chequerboard")
    mesh, materials = refined(problem, 5000), Labels.of(problem).materials
    middles = mesh.points[mesh.triangles].mean(axis=1) + mesh.origin
    coefficients = np.array([material.coefficient[0].constant for material in materials])[mesh.material]
    assert np.array_equal(coefficients, np.where(middles.prod(axis=1) > 0, 9, 1))


def test_the_mesh_is_the_same_each_time():
    assert np.array_equal(refined(FRAME, 500).points, refined(FRAME, 500).points)


@pytest.mark.parametrize(
    ("problem", "exponent"),
    [
        (known("lshape")[0], 2 / 3),
        (known("crack")[0], 1 / 2),
        (known("motz")[0], 1 / 2),
        (known("half disc")[0], 2),
        (known("chequerboard")[0], 4 / pi * atan(sqrt(1 / 9))),
        (Domain.from_patches(QUADRANTS[:1], coefficient=[[2, 1], [1, 2]]), 3 / 2),  # A corner opens to 120°.
    ],
)
def test_the_strongest_singularity_has_its_textbook_exponent(problem, exponent):
    assert draw(problem, Labels.of(problem)).exponents.min() == pytest.approx(exponent, rel=0.01)


def test_a_sketch_forgets_the_patches():
    assert len(draw(FRAME, Labels.of(FRAME)).curves) == 8
