"""Both faces of a slit are boundary, however the slit is given."""

import numpy as np
import pytest
from geometry.checks import assert_sound, boundary_length
from geometry.plates import random_slits, through
from geometry.shapes import rectangle

from qttfem.errors import InputError
from qttfem.geometry.layout import Layout

BOX, HOLE = rectangle(0, 0, 4, 4), rectangle(1, 1, 3, 3)


def numbers_at(layout, point):
    return set(layout.topology.vertex[(layout.patches == point).all(axis=2)].tolist())


def test_a_crack_has_two_mouths_and_one_tip():
    layout = Layout.from_outline(BOX, slits=[[(2, 2), (4, 2)]])
    assert_sound(layout, 16)
    assert [each.is_affine for each in layout.maps] == [True] * 4
    assert (len(numbers_at(layout, (4, 2))), len(numbers_at(layout, (2, 2)))) == (2, 1)
    assert numbers_at(layout, (2, 2)) <= layout.topology.boundary_vertices


@pytest.mark.parametrize(
    ("vertices", "holes", "slit"),
    [
        ([(0, 0), (4, 0), (4, 2), (2, 2), (4, 2), (4, 4), (0, 4)], [], [(2, 2), (4, 2)]),
        (
            [(2, 1), (2, 2), (4, 2), (4, 0), (0, 0), (0, 4), (4, 4), (4, 2), (2, 2)],
            [],
            [(2, 1), (2, 2), (4, 2)],
        ),
        ([*BOX, (0, 1), (1, 1), (1, 3), (3, 3), (3, 1), (0, 1)], [HOLE], [(0, 1), (1, 1)]),
    ],
    ids=["straight", "from the tip of a bent one", "around a hole"],
)
def test_running_out_and_back_is_a_slit(vertices, holes, slit):
    folded, listed = Layout.from_outline(vertices), Layout.from_outline(BOX, holes, [slit])
    np.testing.assert_allclose(folded.patches, listed.patches, atol=1e-14)
    assert folded.topology.neighbour == listed.topology.neighbour


@pytest.mark.parametrize(
    ("slits", "length"),
    [
        ([[(2, 2), (2.001, 2)]], 0.001),
        ([[(1, 2), (3, 2)], [(2, 1), (2, 3)]], 4),
        ([[(1, 2), (1.5, 2)], [(2, 2), (3, 2)]], 1.5),
        ([[(1, 2), through(2, 3), (3, 2)]], np.pi),
    ],
    ids=["short", "crossing", "in line", "curved"],
)
def test_inner_slits_have_two_faces(slits, length):
    layout = Layout.from_outline(BOX, slits=slits)
    assert_sound(layout, 16)
    assert boundary_length(layout) == pytest.approx(16 + 2 * length, rel=1e-7)
    assert (len(layout.rings[0]) >= 4, layout.hole_count) == (True, 0)


@pytest.mark.parametrize("seed", range(4))
def test_random_slits(seed):
    keys, length = random_slits(seed)
    layout = Layout.from_outline(**keys)
    assert_sound(layout, 1)
    assert boundary_length(layout) == pytest.approx(4 + 2 * length)


def test_a_slit_may_cross_a_region():
    layout = Layout.from_outline(BOX, slits=[[(0, 2), (2, 2)]], regions=[HOLE])
    assert_sound(layout, 16)
    assert boundary_length(layout) == pytest.approx(20)


def test_doubled_nodes_are_a_slit_also_on_clockwise_patches():
    patches = [rectangle(x, y, x + 1, y + 1)[::-1] for y in (0, 1) for x in (0, 1)]
    nodes = np.array([[1, 2, 5, 4], [2, 3, 6, 5], [4, 5, 8, 7], [5, 60, 9, 8]])[:, ::-1]
    assert boundary_length(Layout.from_patches(patches)) == pytest.approx(8)
    assert boundary_length(Layout.from_patches(patches, nodes=nodes)) == pytest.approx(10)
    with pytest.raises(InputError, match="9 stands for both"):
        Layout.from_patches(patches, nodes=np.where(nodes == 60, 9, nodes))


@pytest.mark.parametrize(
    ("message", "slit"),
    [
        ("cut off the part", [(0, 2), (4, 2)]),
        (r"slit 1 lies outside the domain between \(4, 2\) and \(5, 2\)", [(2, 2), (5, 2)]),
        ("runs along the boundary", [(1, 0), (2, 0)]),
        ("at least 2 different points", [(1, 1), (1, 1)]),
        ("between two points", [(1, 1), (2, 2), through(3, 1)]),
    ],
)
def test_bad_slits_are_refused(message, slit):
    with pytest.raises(InputError, match=message):
        Layout.from_outline(BOX, slits=[slit])


def test_a_slit_in_line_with_the_side_of_a_region():
    arch = [(0, 0), (8, 0), (8, 4), {"through": (4, 8)}, (0, 4)]
    slits = [[(3, 2), (4, 1)], [(3, 7), (3, 3)]]
    assert_sound(Layout.from_outline(arch, slits=slits, regions=[rectangle(0, 2, 1, 3)]), 32 + 8 * np.pi)
