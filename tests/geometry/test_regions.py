"""Patches follow the sides of regions, and kept points stay corners."""

import numpy as np
import pytest
from geometry.checks import areas, assert_sound, boundary_length
from geometry.plates import disc, random_regions
from geometry.shapes import rectangle
from shapely import Polygon

from qttfem.errors import InputError
from qttfem.geometry.layout import Layout

BOX = rectangle(0, 0, 4, 4)
RECTILINEAR = {
    "quadrants": ([rectangle(0, 0, 2, 2), rectangle(2, 2, 4, 4)], 4),
    "insert": ([rectangle(1, 1, 2, 3)], 9),
    "T-junctions": ([rectangle(0, 1, 2, 2), rectangle(0, 2, 2, 3), rectangle(2, 1, 2.1, 3)], 12),
    "chequerboard": ([rectangle(i, j, i + 1, j + 1) for i, j in np.ndindex(4, 4) if (i + j) % 2], 16),
    "everything": ([BOX], 1),
    "thin layer": ([rectangle(0, 1, 4, 1 + 1e-5)], 3),
}


def assert_regions(layout, expected):
    found = [areas(layout)[layout.region == index].sum() for index in range(len(expected))]
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", RECTILINEAR)
def test_rectilinear_layouts_get_rectangles(name):
    regions, count = RECTILINEAR[name]
    layout = Layout.from_outline(BOX, regions=regions)
    assert_sound(layout, 16)
    assert_regions(layout, [Polygon(region).area for region in regions])
    assert [each.is_affine for each in layout.maps] == [True] * count


@pytest.mark.parametrize("seed", [0, 2, 4, 5, 8, 9, 13, 17])
def test_random_regions(seed):
    keys, parts = random_regions(seed)
    layout, whole = Layout.from_outline(**keys), Polygon(keys["vertices"], keys["holes"])
    assert_sound(layout, whole.area)
    assert_regions(layout, [part.area for part in parts])
    assert boundary_length(layout) == pytest.approx(whole.length)


def test_a_round_inclusion_and_a_lined_hole():
    inclusion = Layout.from_outline(BOX, regions=[disc(2, 2, 1)])
    assert_sound(inclusion, 16)
    assert_regions(inclusion, [np.pi])
    assert len(inclusion.patches) == 9
    assert_regions(
        Layout.from_outline(BOX, [rectangle(1.5, 1.5, 2.5, 2.5)], regions=[disc(2, 2, 1)]), [np.pi - 1]
    )


def test_a_corner_written_with_six_digits_meets_its_side():
    layout = Layout.from_outline(
        [(0, 0), (3, 1), (3, 3), (0, 3)], regions=[[(0, 0), (1, 0.333333), (1, 3), (0, 3)]]
    )
    assert_sound(layout, 7.5)
    assert len(layout.patches) == 2


def test_a_kept_point_stays_a_corner():
    vertices = [(-1, 0), (0, 0), (0.5, 0), (1, 0), (1, 1), (-1, 1)]
    assert len(Layout.from_outline(vertices).patches) == 1
    halves = Layout.from_outline(vertices, keep=[(0, 0)])
    assert np.array_equal(halves.patches, [rectangle(-1, 0, 0, 1), rectangle(0, 0, 1, 1)])
    assert [0.6, 0.8] in Layout.from_outline(disc(0, 0, 1), keep=[(0.6, 0.8)]).rings[0].tolist()


@pytest.mark.parametrize(
    ("message", "regions"),
    [
        ("regions 1 and 2 overlap", [rectangle(0, 0, 2, 2), rectangle(1, 1, 2.5, 2.5)]),
        ("regions 1 and 2 overlap", [rectangle(0, 0, 2, 2), rectangle(0, 0, 2, 2)]),
        ("regions 1 and 2 overlap", [disc(1, 1, 0.2), rectangle(0, 0, 2, 2)]),
        ("region 1 reaches outside", [rectangle(-1, 1, 1, 2)]),
        ("region 2 reaches outside", [rectangle(0, 0, 1, 1), rectangle(4, 0, 5, 1)]),
        ("region 1 reaches outside", [rectangle(3, 3, 3.5, 3.5)]),
        ("region 1: the boundary crosses", [[(0, 0), (1, 1), (1, 0), (0, 1)]]),
        ("cusp", [disc(1, 2, 1)]),
        ("limit of 2,000", [BOX] * 2001),
    ],
)
def test_bad_regions_are_refused(message, regions):
    with pytest.raises(InputError, match=message):
        Layout.from_outline(BOX, [rectangle(3, 3, 3.5, 3.5)], regions=regions)
