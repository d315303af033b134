"""Arcs are kept exactly, in few patches whose maps are one-to-one."""

from functools import cache

import numpy as np
import pytest
from geometry.checks import along, assert_sound
from geometry.plates import disc, random_plate, rounded, through
from geometry.shapes import rectangle

from qttfem.errors import InputError
from qttfem.geometry.folds import is_one_to_one
from qttfem.geometry.layout import Layout
from qttfem.geometry.mapping import PatchMap

PI, ROOT, QUARTER = np.pi, 0.5**0.5, np.tan(np.pi / 8)
UNIT = np.array(rectangle(0, 0, 1, 1), dtype=float)
FILLETED = rounded([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], [0, 0, 0, 0.3, 0, 0])
CURVED = {  # The keys, the area, and the most patches.
    "disc": ({"vertices": disc(0, 0, 1)}, PI, 5),
    "two half circles": ({"vertices": [(1, 0), through(0, -1), (-1, 0), through(0, 1)]}, PI, 5),
    "half disc": ({"vertices": [(-1, 0), (1, 0), through(0, 1)]}, PI / 2, 4),
    "three quarters": ({"vertices": [(0, 0), (1, 0), through(-1, 0), (0, -1)]}, 3 * PI / 4, 7),
    "slit disc": ({"vertices": disc(0, 0, 1), "slits": [[(0, 0), (1, 0)]]}, PI, 8),
    "thin tube": ({"vertices": disc(0, 0, 1), "holes": [disc(0, 0, 0.99)]}, PI * (1 - 0.99**2), 4),
    "bored plate": ({"vertices": rectangle(0, 0, 2, 2), "holes": [disc(1, 1, 0.4)]}, 4 - 0.16 * PI, 4),
    "fillet": ({"vertices": FILLETED[0]}, FILLETED[1], 4),
    "nearly flat": ({"vertices": [(0, 0), through(0.5, -3e-7), (1, 0), (1, 1), (0, 1)]}, 1 + 2e-7, 1),
}


@cache
def cut(name):
    return Layout.from_outline(**CURVED[name][0])


@pytest.mark.parametrize("name", CURVED)
def test_curved_shapes_get_few_sound_patches(name):
    _, area, most = CURVED[name]
    assert_sound(cut(name), area)
    assert len(cut(name).patches) <= most
    for each in cut(name).maps:
        by_s, by_t = (tangent @ [1, 1j] for tangent in each.tangents(*UNIT.T))
        assert np.sin(np.angle(by_t / by_s)).min() > 0.3


@pytest.mark.parametrize("seed", range(3))
def test_random_plates(seed):
    keys, area = random_plate(seed)
    layout = Layout.from_outline(**keys)
    assert_sound(layout, area)
    assert layout.hole_count == len(keys["holes"])


def test_a_pinhole_costs_patches_only_near_itself():
    layout = Layout.from_outline(UNIT, [disc(0.3, 0.4, 0.002)])
    assert_sound(layout, 1 - PI * 0.002**2)
    distances = np.linalg.norm(layout.patches - (0.3, 0.4), axis=2)
    assert distances[layout.bulges.any(axis=1)].max() < 0.03
    assert len(layout.patches) <= 16


def test_the_boundary_and_locate_follow_the_circle():
    layout = cut("disc")
    rim = np.concatenate([along(layout, side) for side in layout.loops[0]])
    np.testing.assert_allclose(np.hypot(*rim.T), 1, rtol=1e-14)
    assert (layout.locate(rim)[0] >= 0).all()
    assert (layout.locate(rim * (1 + 1e-8))[0] == -1).all()
    assert (layout.corner_count, cut("half disc").corner_count) == (0, 2)


def test_a_far_and_a_tiny_disc_are_cut_alike():
    for x, y, radius in [(5e5, 5e6, 30), (0, 0, 1e-9)]:
        patches = Layout.from_outline(disc(x, y, radius)).patches
        np.testing.assert_allclose((patches - (x, y)) / radius, cut("disc").patches, atol=1e-9)


def test_a_sector_of_a_ring_has_the_polar_map():
    sector = PatchMap(np.array([[1.0, 0], [2, 0], [0, 2], [0, 1]]), np.array([0, QUARTER, 0, -QUARTER]))
    s, t = np.random.default_rng(1).random((2, 20))
    np.testing.assert_allclose(sector.position(s, t) @ [1, 1j], (1 + s) * np.exp(0.5j * PI * t), rtol=1e-14)
    np.testing.assert_allclose(sector.inverse_jacobian(s, t)[1], (1 + s) * PI / 2, rtol=1e-14)


@pytest.mark.parametrize("seed", range(20))
def test_boxes_and_folds_agree_with_dense_samples(seed):
    rng = np.random.default_rng(seed)
    patch_map = PatchMap(UNIT + rng.uniform(-0.2, 0.2, (4, 2)), rng.uniform(-0.45, 0.45, 4))
    grid = np.linspace(0, 1, 101)
    assert is_one_to_one(patch_map) == (patch_map.inverse_jacobian(grid[:, None], grid)[1].min() > 0)
    low, high = np.sort(rng.random((2, 1, 2)), axis=0)
    s, t = (low + grid[:, None] * (high - low)).T
    points, (least, most) = patch_map.position(s[:, None], t), patch_map.box(low, high)
    assert (least <= points).all() and (points <= most).all()


def test_a_clockwise_patch_is_reversed_with_its_bulges():
    layout = Layout.from_patches([[(1, 0), (0, 1), (0, 2), (2, 0)]], [[QUARTER, 0, -QUARTER, 0]])
    assert_sound(layout, 3 * PI / 4)
    assert layout.flipped.tolist() == [True]


OUTLINES = {
    "between two points": {"vertices": [(0, 0), (1, 0), through(1, 1), through(0, 1)]},
    "three different points": {"vertices": [(1, 0), through(-1, 0)]},
    "in line with the ends": {"vertices": [(0, 0), through(2, 0), (1, 0), (0, 1)]},
    "give a positive one": {"vertices": disc(0, 0, -1)},
    "expected {centre": {"vertices": {"centre": [0, 0], "diameter": 2}},
    "a circle is a whole ring": {"vertices": [(0, 0), disc(0, 0, 1)]},
    "crosses or touches itself": {"vertices": [(0, 0), through(2, 1.5), (4, 0), (4, 1), (0, 1)]},
    "touches or crosses the outline": {"vertices": disc(0, 0, 2), "holes": [disc(0.6, 0.8, 1)]},
    "hole 2 lies inside hole 1": {"vertices": disc(0, 0, 9), "holes": [disc(0, 0, 4), disc(2.5, 2.5, 0.2)]},
    r"tangent at \(.*cusp": {"vertices": [(1, 0), (1, 1), (0, 1), through(ROOT, ROOT)]},
}
PATCHES = {
    "patch 1 folds over": ([UNIT], [[QUARTER * 1.01] * 4]),
    "bulges must be opposite": ([UNIT, rectangle(1, 0, 2, 1)], [[0, 0.1, 0, 0], [0] * 4]),
    "overlap or have a hanging vertex": ([UNIT, rectangle(1.02, 0, 2, 1)], [[0, 0.1, 0, 0], [0] * 4]),
    "four numbers for each of the 1 patches": ([UNIT], [[0.1, "a", 0, 0]]),
}


@pytest.mark.parametrize("message", OUTLINES)
def test_bad_arcs_are_refused(message):
    with pytest.raises(InputError, match=message):
        Layout.from_outline(**OUTLINES[message])


@pytest.mark.parametrize("message", PATCHES)
def test_bad_curved_patches_are_refused(message):
    with pytest.raises(InputError, match=message):
        Layout.from_patches(*PATCHES[message])
