"""Outlines are cut into few, well-shaped patches that conform and tile them. shapely is the judge."""

from functools import cache

import numpy as np
import pytest
import shapely
from geometry.shapes import SHAPES, blob, circle, random_outline, rectangle, untangled

from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain

pytestmark = pytest.mark.filterwarnings("ignore::qttfem.progress.Notice")

# From release 0.1.0: the number of patches, and the mean of k·(coordinate k)² over their array.
RELEASED = {
    "dart": (3, 18.19411413),
    "pentagon": (2, 4.027664216),
    "star": (5, 43.84883333),
    "tapered": (7, 325239.1429),
    "filleted": (17, 683894.87),
    "tube": (24, 43.66229167),
    "plate": (16, 285.2498944),
    "pinhole": (6, 9.417547441),
    "holes": (21, 1793.556056),
    "crack": (4, 31.75005002),
    "disc": (15, 30.23396767),
    "aerofoil": (22, 28.35652209),
}


@cache
def cut(name):
    return Domain.from_outline(*SHAPES[name])


def angles(patches):
    forward = (np.roll(patches, -1, axis=1) - patches) @ [1, 1j]
    return np.degrees(np.angle(-np.roll(forward, 1, axis=1) / forward))


def assert_tiles(domain, vertices, holes):
    polygon, patches = shapely.Polygon(vertices, holes), shapely.polygons(domain.patches)
    assert (angles(domain.patches) > 0).all()
    assert shapely.area(patches).sum() == pytest.approx(polygon.area, rel=1e-12)
    assert shapely.union_all(patches).symmetric_difference(polygon).area < 1e-11 * polygon.area
    assert shapely.coverage_is_valid(patches)
    # A hanging vertex or a slit would lengthen the boundary.
    assert sum(shapely.LinearRing(ring).length for ring in domain.rings) == pytest.approx(polygon.length)
    assert len(domain.rings) == 1 + len(holes)


@pytest.mark.parametrize("name", SHAPES)
def test_named_shapes_are_tiled(name):
    assert_tiles(cut(name), *SHAPES[name])


@pytest.mark.parametrize("seed", range(24))
def test_random_polygons_are_tiled(seed):
    vertices, holes = random_outline(seed)
    domain = Domain.from_outline(vertices, holes)
    assert_tiles(domain, vertices, holes)
    assert len(domain.patches) <= 2.5 * sum(map(len, [vertices, *holes]))


@pytest.mark.parametrize(
    ("angle", "holes"),
    [
        (np.pi / 2, [[3, 8, 4, 6, 4, 9], [8, 11, 8, 9, 9, 10], [0, 9, 0, 7, 2, 8]]),
        (np.pi / 4, [[0, 6, 1, 5, 1, 7], [3, 11, 2, 10, 3, 9], [3, 0, 1, 1, 0, 0], [0, 9, 1, 10, 0, 10]]),
    ],
    ids=["flat triangles from GEOS", "none from GEOS"],
)
def test_holes_that_line_up_within_round_off(angle, holes):
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    vertices, holes = rectangle(-1, -1, 12, 12) @ turn, np.reshape(holes, (-1, 3, 2)) @ turn
    assert_tiles(Domain.from_outline(vertices, holes), vertices, list(holes))


def test_a_sliver_of_a_polygon_is_tiled():
    vertices = untangled(np.random.default_rng(3).random((12, 2))) * [1, 3e-5]
    domain = Domain.from_outline(vertices)
    assert domain.area == pytest.approx(shapely.Polygon(vertices).area, rel=1e-9)


def test_hundreds_of_corners_are_tiled():
    domain = Domain.from_outline(blob(200))
    assert_tiles(domain, blob(200), [])
    assert len(domain.patches) < 150


@pytest.mark.parametrize("count", [61, 64, 101])
def test_patches_do_not_jump_above_sixty_corners(count):
    domain = Domain.from_outline(circle(count))
    assert_tiles(domain, circle(count), [])
    assert len(domain.patches) <= count // 2


def test_a_small_feature_costs_patches_only_near_itself():
    teeth = [(0.4 + 0.002 * k, 0.002 * (k % 2)) for k in range(13)]
    vertices = [(0, 0), *teeth, (1, 0), (1, 1), (0, 1)]
    domain = Domain.from_outline(vertices)
    assert_tiles(domain, vertices, [])
    assert (np.linalg.norm(domain.patches - (0.412, 0), axis=2).max(axis=1) > 0.1).sum() <= 6


@pytest.mark.parametrize("name", RELEASED)
def test_outlines_keep_the_patches_of_the_first_release(name):
    patches = cut(name).patches
    moment = np.mean(np.arange(1, patches.size + 1) * patches.ravel() ** 2)
    assert (len(patches), moment) == pytest.approx(RELEASED[name], rel=1e-8)


@pytest.mark.parametrize(
    ("name", "count"),
    [("lshape", 3), ("angle", 3), ("tee", 4), ("channel", 5), ("i-beam", 7), ("frame", 8), ("box", 8)],
)
def test_rectilinear_shapes_get_rectangles_also_when_turned(name, count):
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    vertices, holes = SHAPES[name]
    for domain in (cut(name), Domain.from_outline(vertices @ turn, [hole @ turn for hole in holes])):
        assert angles(domain.patches) == pytest.approx(np.full((count, 4), 90))


@pytest.mark.parametrize(
    ("name", "count", "skew"),
    [
        ("pentagon", 3, 37),
        ("hexagon", 3, 31),
        ("tapered", 7, 10),
        ("filleted", 36, 70),
        ("tube", 24, 8),
        ("crack", 4, 1),
        ("plate", 32, 60),
    ],
)
def test_patches_are_few_and_well_shaped(name, count, skew):
    assert len(cut(name).patches) <= count
    assert np.abs(angles(cut(name).patches) - 90).max() <= skew


@pytest.mark.parametrize("name", ["triangle", "star", "lshape"])
def test_outlines_of_the_built_in_domains_get_their_patches(name):
    ours, built_in = (shapely.polygons(domain.patches) for domain in (cut(name), load_domain(name)))
    assert len(ours) == len(built_in)
    assert shapely.hausdorff_distance(ours[:, None], built_in).min(axis=0).max() < 1e-14


@pytest.mark.parametrize("vertices", [SHAPES["trapezoid"][0], rectangle(0, 0, 1, 1e-7)])
def test_a_convex_quadrangle_stays_one_patch(vertices):
    assert np.array_equal(Domain.from_outline(vertices).patches, [vertices])


@pytest.mark.parametrize(
    "case",
    ["dart", "pentagon", "hexagon", "octagon", "star", "frame", "filleted", "pinhole", "disc", *range(6)],
)
def test_the_cut_does_not_depend_on_how_the_outline_is_written(case):
    vertices, holes = SHAPES[case] if case in SHAPES else random_outline(case)
    rings = [np.array(ring, dtype=float) for ring in (vertices, *holes)]
    expected = (cut(case) if case in SHAPES else Domain.from_outline(vertices, holes)).patches

    def rewritten(ring):
        thirds = ring + (np.roll(ring, -1, axis=0) - ring) / 3
        padded = np.roll(np.stack([ring, ring, thirds], axis=1).reshape(-1, 2)[::-1], 7, axis=0)
        return np.concatenate([padded, padded[:1]])

    for scale, offset in [(1e-6, 0), (37.0, np.array([5e5, 5e6]))]:
        outline, *inner = (rewritten(ring) * scale + offset for ring in rings)
        patches = (Domain.from_outline(outline, inner[::-1]).patches - offset) / scale
        np.testing.assert_allclose(patches, expected, rtol=0, atol=1e-8 * np.ptp(expected))


def test_collinear_points_saved_with_six_digits_are_dropped():
    corners = np.array(SHAPES["triangle"][0])
    steps = np.linspace(corners, np.roll(corners, -1, axis=0), 70, endpoint=False, axis=1)
    assert np.array_equal(Domain.from_outline(steps.reshape(-1, 2).round(6)).patches, cut("triangle").patches)


def test_corners_are_kept_exactly():
    vertices = circle(7, 0.3, (1e3, -0.1))
    assert {*map(tuple, vertices)} <= {*map(tuple, Domain.from_outline(vertices).rings[0])}
