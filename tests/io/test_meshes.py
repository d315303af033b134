"""Meshes as gmsh writes them, with their physical groups and cracks."""

import gmsh
import meshio
import numpy as np
import pytest
import shapely
from reading import Read

from qttfem.errors import InputError
from qttfem.io.domains import load_domain

pytestmark = pytest.mark.filterwarnings("ignore:This is a fine mesh")


@pytest.fixture
def frame_model():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    shapes = gmsh.model.occ
    shapes.cut([(2, shapes.addRectangle(0, 0, 0, 3, 3))], [(2, shapes.addRectangle(1, 1, 0, 1, 1))])
    shapes.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1)
    yield
    gmsh.finalize()


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("option", ["SaveAll", "RecombineAll", "SubdivisionAlgorithm"])
def test_meshes_from_gmsh(frame_model, tmp_path, option, version, binary):
    path = tmp_path / "frame.msh"
    for name, value in {option: 1, "MshFileVersion": version, "Binary": binary}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(2)
    gmsh.write(str(path))
    cells = meshio.read(path, "gmsh").cells_dict
    triangles, quadrangles = (len(cells.get(kind, ())) for kind in ("triangle", "quad"))
    domain = load_domain(path)
    assert len(domain.patches) == (3 * triangles + 4 * quadrangles if triangles else quadrangles)
    assert shapely.Polygon(domain.rings[0], domain.rings[1:]).length == pytest.approx(16)
    assert domain.area == pytest.approx(8)

    for group in (1, 2):
        gmsh.model.addPhysicalGroup(2, [1], group)
    gmsh.option.setNumber("Mesh.SaveParametric", 1)
    gmsh.write(str(path))
    assert load_domain(path).to_dict() == domain.to_dict()


def test_meshes_that_cannot_serve_are_refused(frame_model, tmp_path):
    path = tmp_path / "frame.msh"
    gmsh.model.mesh.generate(1)
    gmsh.write(str(path))
    with pytest.raises(InputError, match="no triangles or quadrangles"):
        load_domain(path)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    gmsh.write(str(path))
    with pytest.raises(InputError, match="first-order"):
        load_domain(path)


def free_length(domain):
    return sum(shapely.LinearRing(ring).length for ring in domain.rings)


@pytest.fixture
def halves():
    """(0, 4) × (0, 2) as two squares, of which one is drawn clockwise. Line 7 divides them, in two parts."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    shapes = gmsh.model.geo
    for x, y in [(0, 0), (2, 0), (4, 0), (4, 2), (2, 2), (0, 2), (2, 1)]:
        shapes.addPoint(x, y, 0, 1)
    for start, end in [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1), (2, 7), (7, 5)]:
        shapes.addLine(start, end)
    for loop in ([1, 7, 8, 5, 6], [7, 8, -4, -3, -2]):
        shapes.addPlaneSurface([shapes.addCurveLoop(loop)])
    shapes.synchronize()
    yield gmsh.model
    gmsh.finalize()


@pytest.mark.parametrize(
    ("version", "binary", "quadrangles"), [(2.2, 0, 0), (2.2, 1, 1), (4.1, 0, 1), (4.1, 1, 0)]
)
def test_physical_groups_carry_materials_and_conditions(halves, tmp_path, version, binary, quadrangles):
    halves.addPhysicalGroup(2, [1, 2], 1, "all")
    halves.addPhysicalGroup(2, [2], 2, "Stahl ü")
    halves.addPhysicalGroup(1, [3], 1, "right end")
    halves.addPhysicalGroup(1, [1, 2], 9)
    for name, value in {
        "MshFileVersion": version,
        "Binary": binary,
        "SubdivisionAlgorithm": quadrangles,
    }.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    halves.mesh.generate(2)
    gmsh.write(str(tmp_path / "a.msh"))
    (tmp_path / "a.yaml").write_text(
        "geometry: a.msh\nregions: [{group: Stahl ü, coefficient: 5}]\n"
        "conditions: [{group: right end, value: 1}, {group: 9, value: 2}]",
        encoding="utf-8",
    )
    domain = load_domain(tmp_path / "a.yaml")
    for patch, material in zip(domain.patches, domain.materials, strict=True):
        assert material.coefficient[0].constant == (5 if patch[:, 0].mean() > 2 else 1)
    for (m, s), condition in domain.conditions.items():
        x, y = (domain.patches[m, s] + domain.patches[m, (s + 1) % 4]) / 2
        assert condition.value.constant == (1 if x == 4 else 2 if y == 0 else 0)


def test_the_crack_that_gmsh_opens_stays_open(halves, tmp_path):
    halves.addPhysicalGroup(2, [1, 2], 1)
    halves.addPhysicalGroup(1, [7], 2)
    halves.addPhysicalGroup(0, [2], 3)
    halves.mesh.generate(2)
    for name, value in {"Dimension": 1, "PhysicalGroup": 2, "OpenBoundaryPhysicalGroup": 3}.items():
        gmsh.plugin.setNumber("Crack", name, value)
    gmsh.plugin.run("Crack")
    gmsh.write(str(tmp_path / "a.msh"))
    assert Read(tmp_path / "a.msh").says("doubled nodes, the first at (2, 0)")
    with pytest.warns(UserWarning, match="crack"):
        assert free_length(load_domain(tmp_path / "a.msh")) == pytest.approx(12 + 2)


def test_parts_that_share_no_node_are_joined(tmp_path):
    square = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    mesh = meshio.Mesh(np.vstack([square, square + np.eye(3)[0]]), {"quad": np.arange(8).reshape(2, 4)})
    mesh.write(tmp_path / "a.msh", "gmsh", binary=False)
    with pytest.warns(UserWarning, match="2 parts share no node"):
        assert free_length(load_domain(tmp_path / "a.msh")) == 6
