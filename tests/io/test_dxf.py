"""Drawings that ezdxf writes."""

import ezdxf
import numpy as np
import pytest
from reading import Read

from qttfem.errors import InputError

QUARTER = np.tan(np.pi / 8)
ROUNDED = [(0, 0, 0), (6, 0, 0), (6, 3, QUARTER), (5, 4, 0), (0, 4, 0)]
AREA = 24 - 1 + np.pi / 4


@pytest.fixture
def space():
    return ezdxf.new().modelspace()


def saved(space, tmp_path, **options):
    space.doc.saveas(tmp_path / "a.dxf", **options)
    return Read(tmp_path / "a.dxf")


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_polylines_with_bulges_and_circles(tmp_path, version, form):
    space = ezdxf.new(version).modelspace()
    space.add_circle((2, 2), 0.5)
    add = space.add_polyline2d if version == "R12" else space.add_lwpolyline
    add(ROUNDED, format="xyb", close=True)
    space.add_text("Träger")
    read = saved(space, tmp_path, fmt=form)
    assert read.shape == (AREA - np.pi / 4, 1)
    assert read.entries["holes"] == [{"centre": [2, 2], "radius": 0.5}]


@pytest.mark.parametrize("seed", range(3))
def test_loose_lines_and_arcs_in_any_order_and_direction(space, tmp_path, seed):
    random = np.random.default_rng(seed)
    lines = [[(0, 0), (6, 0)], [(6, 0), (6, 3)], [(5, 4), (0, 4)], [(0, 4), (0, 0)], [(1, 1), (3, 1)]]
    for index in [*random.permutation(5), 0]:  # One is drawn twice.
        space.add_line(*(random.permutation(lines[index]) + random.uniform(-1e-7, 1e-7, (2, 2))))
    space.add_line((3, 3), (3, 3))
    space.add_arc((5, 3), 1, 360, 90)
    space.add_arc((2, 1), 1, 0, 180)
    assert saved(space, tmp_path).shape == (AREA - np.pi / 2, 1)


def test_blocks_are_moved_turned_and_mirrored(space, tmp_path):
    space.doc.blocks.new("plate").add_lwpolyline(ROUNDED, format="xyb", close=True)
    space.doc.blocks.new("bore").add_circle((0, 0), 1)
    space.add_blockref("plate", (0, 0), {"xscale": -1})
    space.add_blockref("bore", (-4, 1), {"xscale": 0.25, "yscale": 0.25}).grid((2, 3), (1, 1))
    read = saved(space, tmp_path)
    assert read.shape == (AREA - 6 * np.pi / 16, 6)
    through = next(item["through"] for item in read.entries["vertices"] if isinstance(item, dict))
    assert through == pytest.approx([-5 - 0.5**0.5, 3 + 0.5**0.5])


def test_what_is_not_boundary_is_passed_over(space, tmp_path):
    space.add_lwpolyline(ROUNDED, format="xyb", close=True)
    space.add_linear_dim((0, -1), (0, 0), (6, 0)).render()
    space.add_hatch().paths.add_polyline_path(ROUNDED)
    space.doc.layers.add("sketch").off()
    space.add_spline([(0, 0), (1, 1), (2, 0)], dxfattribs={"layer": "sketch"})
    space.doc.linetypes.add("MITTE", [2, 1.25, -0.25, 0.25, -0.25])
    space.doc.layers.add("axes", linetype="MITTE")
    space.add_circle((2, 2), 1, {"layer": "axes"})
    space.doc.paperspace().add_circle((2, 2), 1)
    read = saved(space, tmp_path)
    assert read.shape == (AREA, 0) and read.says("Dashed lines")


def test_a_file_of_entities_alone(tmp_path):
    tags = "0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 part 90 2 70 1 10 1 20 0 42 1 10 -1 20 0 0 ENDSEC 0 EOF"
    assert Read(tmp_path / "a.txt", tags.replace(" ", " \r\n")).shape == (np.pi / 2, 0)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda space: space.add_line((1, 1), (2, 2)), r"ends at \(1, 1\)"),
        (
            lambda space: [
                space.add_line((1, 1), (2, 2)),
                space.add_arc((1, 2), 1, 0, 270),
                space.add_arc((1, 2), 1, 270, 0),
            ],
            "3 lines meet",
        ),
        (lambda space: space.add_circle((9, 9), 1), "one piece"),
        (lambda space: space.add_spline([(1, 1), (2, 2), (3, 1)]), "SPLINE on layer '0' is not read"),
        (lambda space: space.add_circle((2, 2), 1, {"extrusion": (0, 1, 1)}), "tilted"),
        (lambda space: space.add_line((1, 1, 0), (2, 2, 1)), "plane"),
        (
            lambda space: [layout.add_blockref("b", (0, 0)) for layout in (space.doc.blocks.new("b"), space)],
            "limit of 20",
        ),
    ],
)
def test_refused(space, tmp_path, draw, message):
    space.add_lwpolyline(ROUNDED, format="xyb", close=True)
    draw(space)
    with pytest.raises(InputError, match=message):
        saved(space, tmp_path)


def test_an_empty_drawing_and_one_cut_short(space, tmp_path):
    with pytest.raises(InputError, match="shows no outline"):
        saved(space, tmp_path)
    with pytest.raises(InputError, match="not a readable DXF file"):
        Read(tmp_path / "b.dxf", (tmp_path / "a.dxf").read_bytes()[:5000])
