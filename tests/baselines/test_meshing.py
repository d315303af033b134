import numpy as np
import pytest

from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.solvers.meshing import mesh_domain
from qttfem.solvers.refinement import refine

FRAME = Domain.from_outline([(0, 0), (3, 0), (3, 3), (0, 3)], [[(1, 1), (2, 1), (2, 2), (1, 2)]])
ON_A_MAP = Domain.from_outline(np.array([(0, 0), (3, 0), (1, 2)]) + 5e6)
TINY = Domain.from_outline(np.array([(0, 0), (3, 0), (1, 2)]) * 1e-6)


@pytest.mark.parametrize("vertices", [10, 300, 20_000])
@pytest.mark.parametrize("domain", [load_domain("star"), FRAME, ON_A_MAP, TINY])
def test_the_refined_mesh_conforms_and_tiles_the_domain(domain, vertices):
    mesh = mesh_domain(domain, vertices)
    points, triangles = refine(mesh.points, mesh.triangles, mesh.refinements)

    assert len(points) == mesh.vertices == len(np.unique(triangles))
    # Sides of equal length all gain a segment at once, so on the frame the count moves in steps of a sixth.
    assert vertices <= mesh.vertices <= 1.17 * vertices + 100
    areas = np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]) / 2
    assert np.abs(areas).sum() == pytest.approx(domain.area, rel=1e-9, abs=0)
    edges = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    holes = len(domain.rings) - 1
    assert len(points) - len(edges) + len(triangles) == 1 - holes  # Euler


def test_the_mesh_is_the_same_each_time():
    first, second = (mesh_domain(FRAME, 500) for _ in range(2))
    assert np.array_equal(first.points, second.points)
