"""The inputs of gmsh and Triangle. gmsh itself says what a script means."""

import gmsh
import numpy as np
import pytest
from reading import Read

from qttfem.errors import InputError
from qttfem.io.domains import files_of

SQUARE = """Point(1) = {0, 0, 0}; Point(2) = {4, 0, 0}; Point(3) = {4, 4, 0}; Point(4) = {0, 4, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {4, 1};
Curve Loop(1) = {1, 2, -3, 4};
"""
BORE = """r = DefineNumber[ 0.5, Name "Sizes/r; in m" ]; c[] = {2, 2};  // Point(5) = {9, 9, 9};
Point(5) = {c[0], c[1], 0}; /* three
arcs */ Point(6) = {2 + r, 2, 0}; a = 2 * Pi; a /= 3;
Point(7) = {2 + r*Cos(a), 2 + r*Sin(a), 0}; Point(8) = {2 - r/2, 2 - Sqrt[3]/2*r, 0, -2^2 + 5};
Circle(5) = {6, 5, 7}; Circle(6) = {8, 5, 7}; Circle(7) = {8, 5, 6}; Line Loop(2) = {5, -6, 7};
"""
CAP = """p = newp; Point(p) = {4, 2, 0}; Circle(8) = {2, p, 3};
Curve Loop(3) = {1, 8, -3, 4}; Plane Surface(1) = {3};"""
OPEN_CASCADE = 'SetFactory("OpenCASCADE");\n'
SCRIPTS = {
    "hole": SQUARE + BORE + 'Plane Surface(1) = {1:2}; Physical Curve("a=b") = {1}; Mesh.Algorithm = 6;',
    "filled hole": SQUARE + BORE + "Plane Surface(1) = {1, 2}; Plane Surface(2) = {2};",
    "unsaved filling": SQUARE
    + BORE
    + 'Plane Surface(1) = {1, 2}; Plane Surface(2) = {2}; Physical Surface("p", 7) = {1};',
    "unused loop": SQUARE + BORE + "Plane Surface(1) = {1}; Transfinite Curve {1:4} = 3; Coherence;",
    "half circle": SQUARE + CAP,
    "half circle of the other kernel": OPEN_CASCADE
    + SQUARE.replace("Curve Loop(1) = {1, 2, -3, 4};", "")
    + CAP.replace("{2, p, 3}", "{3, p, 2}").replace("8, -3", "-8, -3"),
    "whole circle": OPEN_CASCADE
    + SQUARE
    + "Circle(5) = {2, 2, 0, 1, 0, 2*Pi}; Curve Loop(2) = {5}; Plane Surface(1) = {1, 2};",
}


def area_by_gmsh(path):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(path))
        gmsh.option.setNumber("Mesh.ElementOrder", 4)
        gmsh.model.mesh.generate(2)
        groups = gmsh.model.getPhysicalGroups(2)
        surfaces = gmsh.model.getEntitiesForPhysicalGroup(*groups[0]) if groups else [-1]
        cells = np.concatenate([tags for tag in surfaces for tags in gmsh.model.mesh.getElements(2, tag)[1]])
        return gmsh.model.mesh.getElementQualities(cells, "volume").sum()
    finally:
        gmsh.finalize()


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_has_the_area_that_gmsh_gives_it(tmp_path, name):
    area, _ = Read(tmp_path / "a.geo", SCRIPTS[name] + "\n").shape
    assert area.expected == pytest.approx(area_by_gmsh(tmp_path / "a.geo"), rel=1e-5)


def test_a_script_without_a_surface_and_one_that_gmsh_wrote(tmp_path):
    assert Read(tmp_path / "a.geo", SQUARE + BORE).shape == (16 - np.pi / 4, 1)
    (tmp_path / "a.geo").write_text(SCRIPTS["hole"] + "\n")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(str(tmp_path / "a.geo"))
    gmsh.write(str(tmp_path / "a.geo_unrolled"))
    gmsh.finalize()
    assert Read(tmp_path / "a.geo_unrolled").shape == (16 - np.pi / 4, 1)


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ('SystemCall "touch ran";', "line 4: .*never run"),
        ('Include "other.geo";', "never run"),
        ("For i In {1:3}\nPoint(i + 4) = {i, 1, 0};\nEndFor", "never run"),
        ("Dilate {{0, 0, 0}, 2} {Point{3};}", "never run"),
        ("Spline(5) = {1, 2, 3};", "give the .msh file"),
        ("out[] = Extrude {0, 0, 1} {Surface{1};};", "'Extrude' has no value"),
        ("\nPoint(5) = {1/0, 0, 0};", "line 5: .* has no value"),
        ("Point(4) = {1, 1, 0};", "declared twice"),
        ("Point(5) = {1, 1, 1};", "plane"),
        ("Plane Surface(1) = {2};", "no loop 2"),
        ("Curve Loop(2) = {1:1e12};", "limit of 1,000,000"),
        ("x = " + "(" * 999, "limit of 50"),
        ("Circle(5) = {2, 1, 3}; Curve Loop(2) = {2, -5}; Plane Surface(1) = {2};", "equally far"),
    ],
    ids=lambda value: value[:20],
)
def test_scripts_that_are_refused(tmp_path, addition, message):
    with pytest.raises(InputError, match=message):
        Read(tmp_path / "a.geo", SQUARE + addition)


VERTICES = """# A frame
8 2 1 1
0  0 0 .5 1\n1  4 0 .5 1\n2  4 3 .5 1\n3  0 3 .5 1
4  1 1 .5 2\n5  2 1 .5 2\n6  2 2 .5 2\n7  1 2 .5 2  # The last
"""
SEGMENTS = "8 1\n0 0 1 1\n1 2 1 1\n2 2 3 1\n3 3 0 1\n\n4 4 5 2\n5 5 6 2\n6 6 7 2\n7 7 4 2\n"


def test_a_ring_is_a_hole_only_with_a_point_in_it(tmp_path):
    hollow = Read(tmp_path / "a.poly", VERTICES + SEGMENTS + "1\n0 1.5 1.5\n1\n0 0.5 0.5 7 0.1")
    assert hollow.shape == (11, 1) and not hollow.notices
    filled = Read(tmp_path / "a.poly", VERTICES + SEGMENTS + "0")
    assert filled.shape == (12, 0) and filled.says("passed over")


def test_vertices_in_a_node_file(tmp_path):
    with pytest.raises(InputError, match=r"must be in a\.node"):
        Read(tmp_path / "a.poly", "0 2 0 1\n" + SEGMENTS + "1\n0 1.5 1.5")
    (tmp_path / "a.node").write_text(VERTICES)
    assert Read(tmp_path / "a.poly").shape == (11, 1)
    assert files_of(tmp_path / "a.poly") == [tmp_path / "a.poly", tmp_path / "a.node"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERTICES, "ends before its segments"),
        (VERTICES + "0 0\n0", "enclose no area"),
        (VERTICES.replace("8 2", "7 2") + SEGMENTS, "check the count"),
        (VERTICES + SEGMENTS.replace("8 1", "9 1") + "0", "announces 9 segments"),
        (VERTICES + SEGMENTS.replace("7 7 4", "7 7 8"), "no vertex 8"),
        (
            VERTICES.replace(" 1 1 .5", " 5 1 .5")
            .replace(" 2 1 .5", " 6 1 .5")
            .replace(" 2 2 .5", " 6 2 .5")
            .replace(" 1 2 .5", " 5 2 .5")
            + SEGMENTS,
            "2 pieces",
        ),
    ],
    ids=lambda value: value[-20:],
)
def test_poly_files_that_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        Read(tmp_path / "a.poly", text)
