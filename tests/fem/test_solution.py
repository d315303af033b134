import contextlib
import json

import meshio
import numpy as np
import pytest
from dense import Mesh
from layouts import LAYOUTS
from numpy.testing import assert_allclose, assert_array_equal

import qttfem
from qttfem import Domain, InputError


@pytest.fixture(scope="module")
def solution():
    return qttfem.solve(LAYOUTS["bent"], 4, eps=1e-12)


def test_values_at_every_node(solution):
    mesh = Mesh(solution.domain.patches, 4)
    assert_allclose(solution.u(mesh.points), mesh.solve()[1], atol=1e-7)


def test_values_and_gradients_converge_to_the_sine():
    domain = Domain.from_outline([(0, 0), (1, 0), (1, 1), (0, 1)], source="2*pi^2 * sin(pi*x) * sin(pi*y)")
    points = np.random.default_rng(0).uniform(size=(400, 2))
    x, y = np.pi * points.T
    levels, errors = [5, 7, 9], []
    for d in levels:
        solution = qttfem.solve(domain, d)
        errors.append(np.abs(solution.u(points) - np.sin(x) * np.sin(y)).max())
    assert np.polyfit(np.log(2.0 ** np.array(levels) - 1), np.log(errors), 1)[0] == pytest.approx(-2, abs=0.1)
    gradient = np.pi * np.column_stack([np.cos(x) * np.sin(y), np.sin(x) * np.cos(y)])
    assert_allclose(solution.gradient(points), gradient, atol=0.02)


def test_the_gradient_on_skewed_patches_is_that_of_the_values(solution):
    points = solution.domain.patches.mean(axis=1) + 0.003
    slopes = [(solution.u(points + step) - solution.u(points - step)) / 2e-6 for step in 1e-6 * np.eye(2)]
    assert_allclose(solution.gradient(points), np.transpose(slopes), atol=1e-7)


def test_points_of_any_shape(solution):
    inside = solution.domain.patches[0].mean(axis=0)
    assert solution.u(inside).shape == ()
    assert solution.u(np.empty((0, 2))).shape == (0,)
    assert_allclose(solution.u(np.tile(inside, (150, 150, 1))), np.full((150, 150), solution.u(inside)))
    assert np.isnan(solution.gradient([[9, 9]])).all()
    with pytest.raises(InputError, match="shape"):
        solution.u([1, 2, 3])


def test_cores_load_again(solution, tmp_path):
    solution.save(tmp_path / "u.NPZ")
    loaded = qttfem.load_solution(tmp_path / "u.NPZ")
    assert loaded.summary() == solution.summary()
    assert_array_equal(loaded.sample(9)[1], solution.sample(9)[1])
    assert [path.name for path in tmp_path.iterdir()] == ["u.NPZ"]


def test_damaged_and_newer_files_are_named(solution, tmp_path):
    path = tmp_path / "u.npz"
    with pytest.raises(InputError, match="cannot be read"):
        qttfem.load_solution(path)
    solution.save(path)
    whole, arrays = path.read_bytes(), dict(np.load(path))
    for content in (b"", whole[: len(whole) // 2], b"x,y\n0,0\n"):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            qttfem.load_solution(path)
    np.savez(path, **arrays | {"header": json.dumps(json.loads(str(arrays["header"])) | {"version": 99})})
    with pytest.raises(InputError, match="Upgrade"):
        qttfem.load_solution(path)


def test_the_vtu_tiles_the_domain_with_the_values(solution, tmp_path):
    solution.save(tmp_path / "u.vtu", resolution=6)
    mesh = meshio.read(tmp_path / "u.vtu")
    x, y, _ = np.moveaxis(mesh.points[mesh.cells_dict["quad"]], -1, 0)
    assert x.shape == (3 * 25, 4)
    assert np.sum(x * np.roll(y, -1, 1) - y * np.roll(x, -1, 1)) / 2 == pytest.approx(solution.domain.area)
    assert_allclose(mesh.point_data["u"], solution.u(mesh.points[:, :2]), atol=1e-7)


def test_a_damaged_file_is_refused_or_reads_the_same(tmp_path):
    path, generator = tmp_path / "u.npz", np.random.default_rng(0)
    solution = qttfem.solve("square", 2)
    solution.save(path)
    clean = path.read_bytes()
    # The zip's directory, at the end, has no checksum.
    for place in range(len(clean) - 200, len(clean)):
        path.write_bytes(clean[:place] + generator.bytes(1) + clean[place + 1 :])
        with contextlib.suppress(qttfem.InputError):
            assert qttfem.load_solution(path).u([0.5, 0.5]) == solution.u([0.5, 0.5])


def test_a_coarse_grids_vtu_follows_arcs_and_keeps_a_crack_open(tmp_path):
    half_ring = [[(1, 0), (2, 0), (0, 2), (0, 1)], [(0, 1), (0, 2), (-2, 0), (-1, 0)]]
    bulges = [[0, np.tan(np.pi / 8), 0, -np.tan(np.pi / 8)]] * 2
    qttfem.solve(qttfem.Domain.from_patches(half_ring, bulges=bulges), 2).save(tmp_path / "u.vtu")
    mesh = meshio.read(tmp_path / "u.vtu")
    x, y, _ = np.moveaxis(mesh.points[mesh.cells_dict["quad"]], -1, 0)
    assert np.sum(x * np.roll(y, -1, 1) - y * np.roll(x, -1, 1)) / 2 == pytest.approx(1.5 * np.pi, rel=1e-3)

    conditions = [{"where": "abs(y) == 1", "value": "y"}, {"flux": 0}]
    square, crack = [(-1, -1), (1, -1), (1, 1), (-1, 1)], [(0, 0), (1, 0)]
    cracked = qttfem.Domain.from_outline(square, source=0, slits=[crack], conditions=conditions)
    qttfem.solve(cracked, 2).save(tmp_path / "u.vtu")
    mesh = meshio.read(tmp_path / "u.vtu")
    lower, upper = np.sort(mesh.point_data["u"][(mesh.points[:, :2] == (1, 0)).all(axis=1)])
    assert upper == pytest.approx(-lower, rel=1e-2) and upper > 0.3
