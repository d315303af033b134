"""Topology, locating points, and saving."""

import json
import subprocess
import sys

import numpy as np
import pytest
import shapely
from geometry.shapes import SHAPES, rectangle

from qttfem.errors import InputError
from qttfem.io.domains import load_domain, save_domain
from qttfem.problem.built_in import BUILT_IN
from qttfem.problem.domain import Domain


def grid(cells, rng):
    """Unit cells with their nodes jiggled, in any order, from any corner and in either direction."""
    nodes = np.stack(np.mgrid[:6, :6], axis=-1) + rng.uniform(-0.2, 0.2, (6, 6, 2))
    patches = [nodes[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]] for i, j in rng.permutation(cells)]
    return [np.roll(patch[:: rng.choice([1, -1])], rng.integers(4), axis=0) for patch in patches]


@pytest.mark.parametrize("seed", range(5))
def test_topology_follows_from_shuffled_coordinates(seed):
    cells = [(i, j) for i in range(5) for j in range(4) if (i, j) not in [(2, 1), (4, 3)]]
    domain = Domain.from_patches(grid(cells, np.random.default_rng(seed)))
    patches, topology = domain.patches, domain.topology
    corners, vertex = patches.reshape(-1, 2), topology.vertex.ravel()
    assert np.array_equal(vertex[:, None] == vertex, (corners[:, None] == corners).all(axis=2))
    assert len(topology.neighbour) == 4 * 18 - 18 - 4
    for (m, s), (p, t) in topology.neighbour.items():
        assert np.array_equal(patches[m, [s, (s + 1) % 4]], patches[p, [(t + 1) % 4, t]])
    union = shapely.union_all(shapely.polygons(patches))
    assert topology.boundary_vertices == set(vertex[shapely.intersects_xy(union.boundary, corners)])
    assert shapely.Polygon(domain.rings[0], domain.rings[1:]).equals(union)
    assert [shapely.LinearRing(ring).is_ccw for ring in domain.rings] == [True, False]
    assert domain.area == pytest.approx(union.area)


def test_patches_keep_their_order_and_first_corner():
    domain = Domain.from_patches([[(2, 1), (1, 1), (1, 0), (2, 0)], [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)]])
    assert np.array_equal(domain.patches, [[(2, 1), (1, 1), (1, 0), (2, 0)], rectangle(0, 0, 1, 1)])


def test_corners_that_differ_by_round_off_are_shared():
    domain = Domain.from_patches([rectangle(0, 0, 0.1 + 0.2, 1), rectangle(0.3, 0, 1, 1)])
    assert domain.topology.neighbour == {(0, 1): (1, 3), (1, 3): (0, 1)}


def test_a_hole_may_meet_the_outline_at_a_shared_corner():
    cells = [(0, 0), (1, 0), (2, 0), (0, 1), (2, 1), (0, 2), (1, 2)]
    topology = Domain.from_patches([rectangle(i, j, i + 1, j + 1) for i, j in cells]).topology
    assert len(topology.boundary_vertices) == 15


def test_thin_layers_and_slots_are_not_taken_for_slits():
    heights = [0, 1e-5, 0.01, 0.02]
    cells = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 2)]
    domain = Domain.from_patches([rectangle(i, heights[j], i + 1, heights[j + 1]) for i, j in cells])
    assert domain.area == pytest.approx(0.03001)


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-6, 0), (100, 5e6)])
@pytest.mark.parametrize("name", BUILT_IN)
def test_locate_inverts_the_bilinear_map(name, scale, offset):
    domain = Domain.from_patches(load_domain(name).patches * scale + offset)
    rng = np.random.default_rng(0)
    patch, reference = rng.integers(len(domain.patches), size=200), rng.uniform(1e-6, 1 - 1e-6, (200, 2))
    s, t = reference.T
    weights = np.array([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
    found, coordinates = domain.locate(np.einsum("cn,ncx->nx", weights, domain.patches[patch]))
    assert np.array_equal(found, patch)
    np.testing.assert_allclose(coordinates, reference, rtol=0, atol=1e-10 if offset else 1e-14)


def test_locate_tells_inside_from_outside():
    domain = Domain.from_outline(*SHAPES["frame"])
    points = np.random.default_rng(0).uniform(-1, 4, (500, 2))
    inside = shapely.contains_xy(shapely.Polygon(*SHAPES["frame"]), points)
    assert np.array_equal(domain.locate(points)[0] >= 0, inside)
    assert (domain.locate(domain.patches.reshape(-1, 2) + 1e-15)[0] >= 0).all()
    assert domain.locate([(np.nan, 0), (np.inf, 1), (-1e-6, 1)])[0].tolist() == [-1, -1, -1]
    with pytest.raises(InputError, match=r"shape \(n, 2\)"):
        domain.locate([(1, 2, 3), (4, 5, 6)])


@pytest.mark.parametrize("suffix", [".json", ".yaml"])
@pytest.mark.parametrize("shape", ["star", "crack", "frame"])
def test_saving_is_exact(tmp_path, shape, suffix):
    domain = Domain.from_outline(*SHAPES[shape], source="x^2 + 1e-3", name='1e3 "é" <b>😀')
    save_domain(domain, tmp_path / f"saved{suffix}")
    assert load_domain(tmp_path / f"saved{suffix}").to_dict() == domain.to_dict()
    assert Domain.from_dict(json.loads(json.dumps(domain.to_dict()))).to_dict() == domain.to_dict()


def test_format_1_is_read():
    square = rectangle(0, 0, 1, 2)
    saved = {"version": 1, "name": "a", "source": "2", "patches": [square], "boundary": [square]}
    domain = Domain.from_dict(saved)
    assert (domain.name, domain.source.constant, domain.area) == ("a", 2, 2)


@pytest.mark.parametrize("name", ["saved.csv", "missing/saved.json"])
def test_a_refused_save_leaves_nothing(tmp_path, name):
    with pytest.raises(InputError, match="saved"):
        save_domain(load_domain("square"), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_saved_domain_loads_without_heavy_libraries(tmp_path):
    save_domain(load_domain("star"), tmp_path / "star.json")
    script = "import sys, qttfem; qttfem.load_domain('star.json'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    assert not {"shapely", "meshio", "gmsh", "pandas", "matplotlib"} & set(modules)


@pytest.mark.parametrize(
    ("key", "item"),
    [
        ("holes", rectangle(1, 1, 2, 2)),
        ("holes", np.array(rectangle(1, 1, 2, 2))),
        ("slits", [(0, 1), (1, 1)]),
    ],
)
def test_a_lone_hole_or_slit_needs_no_list_around_it(key, item):
    conditions = [{"where": "x == 3", "flux": 0}]
    lone, listed = (
        Domain.from_outline(rectangle(0, 0, 3, 3), conditions=conditions, **{key: value})
        for value in (item, [item])
    )
    assert lone.to_dict() == listed.to_dict()
