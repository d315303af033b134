import numpy as np
import pytest
from dense import Mesh, patch_matrices
from layouts import LAYOUTS
from numpy.testing import assert_allclose
from slices import unsliced

from qttfem import load_domain
from qttfem.fem.nodal.patch import Patch
from qttfem.fem.nodal.symmetric import SymmetricSystem
from qttfem.fem.paper import method as paper
from qttfem.fem.paper import probes
from qttfem.fem.paper.glued import GAMMA
from qttfem.tt.train import Train
from qttfem.tt.zorder import affine, ones

every_rule = pytest.mark.parametrize("quadrature", ["midpoint", "gauss"])
every_layout = pytest.mark.parametrize("domain", LAYOUTS.values(), ids=LAYOUTS.keys())


@every_rule
@pytest.mark.parametrize("d", [2, 5])
@pytest.mark.parametrize("layout", ["bent", "nearly a triangle"])
def test_patch_matrices(layout, d, quadrature):
    patch = Patch(LAYOUTS[layout].patches[0], d, quadrature)
    stiffness, mass = (matrix.toarray() for matrix in patch_matrices(patch.corners, d, quadrature))
    assert_allclose(patch.stiffness(1e-14).round(1e-14).full(), stiffness, atol=1e-10)
    assert_allclose(patch.mass().full(), mass, atol=1e-14)
    u = np.random.default_rng(0).standard_normal(4**d)
    assert patch.energy(Train.from_dense(u, [(4,)] * d), 1e-13) == pytest.approx(u @ stiffness @ u, rel=1e-11)


def test_a_rough_coefficient_keeps_the_zero_row_sums():
    stiffness = Patch(LAYOUTS["bent"].patches[0], 6).stiffness(1e-2)
    assert np.abs((stiffness @ ones(6, 4)).full()).max() < 1e-13


@every_rule
@every_layout
@pytest.mark.parametrize("d", [2, 3])
def test_b_and_g_equal_a_sparse_assembly(domain, d, quadrature):
    matrix, rhs = Mesh(domain.patches, d, quadrature).glued(GAMMA)
    system = paper.assemble(domain, d, 1e-12, quadrature)
    assert_allclose(system.matrix.full(), matrix, atol=1e-11)
    assert_allclose(system.rhs.full(), rhs, atol=1e-13)


@every_rule
@every_layout
def test_the_symmetric_form_is_definite_and_has_the_conforming_solution(domain, quadrature):
    mesh, count = Mesh(domain.patches, 3, quadrature), len(domain.patches)
    system = SymmetricSystem(domain.topology, [Patch(c, 3, quadrature) for c in domain.patches], 1e-26)
    matrix = np.zeros((count, 64, count, 64))
    for (m, p), cores in system.matrix.items():
        matrix[m, :, p] = unsliced(cores).full()
    matrix = matrix.reshape(64 * count, -1)

    def trains(vector):
        return [Train.from_dense(part, [(4,)] * 3) for part in vector.reshape(count, -1)]

    rhs = np.concatenate([b.full() for b in system.projected(trains(mesh.force))])
    assert_allclose(matrix, matrix.T, atol=1e-11)
    assert np.linalg.eigvalsh(matrix)[0] > 0
    assert_allclose(np.linalg.solve(matrix, rhs), mesh.solve()[1], atol=1e-10)
    rough = np.random.default_rng(0).standard_normal(len(matrix))
    assert system.quadratic(trains(rough)) == pytest.approx(rough @ matrix @ rough, rel=1e-10)


def test_a_patch_at_d_20_integrates_a_linear_function_exactly():
    corners = np.array([[0, 0], [2, 0], [2.0, 1], [0.5, 1]])  # y = η, so u = y has |∇u|² = 1.
    patch = Patch(corners, 20)
    assert patch.energy(affine(20, 0, 0, patch.h), 1e-12) == pytest.approx(1.75, rel=1e-8)
    assert patch.force(ones(20, 4)).dot(ones(20, 4)) == pytest.approx(1.75, rel=1e-12)


def test_b_assembles_at_d_20_with_small_ranks():
    system = paper.assemble(load_domain("triangle"), 20, 1e-3)
    assert len(system.matrix) == 21
    assert max(system.matrix.round(1e-5).ranks) < 120


def test_the_stars_erank_is_the_published_one():
    rows = probes.operator_eranks(load_domain("star"), 5, [1e-3, 1e-8, 1e-12])
    assert [row["erank_B"] for row in rows] == pytest.approx([74, 104, 113], rel=0.1)
