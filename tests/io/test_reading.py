"""Files as people save them give the same domain as a clean one."""

import numpy as np
import pytest
import shapely

from qttfem.errors import InputError
from qttfem.io.domains import files_of, load_domain

CORNERS = [(-1.5, 2), (0, 0), (2.5, 0.001), (2, 3)]
TABLES = {
    "header": "x,y\n-1.5,2\n0,0\n2.5,0.001\n2,3\n",
    "bare": "-1.5,2\n0,0\n2.5,1e-3\n2,3",
    "clockwise and closed": "0,0\n-1.5,2\n2,3\n2.5,0.001\n0,0\n",
    "repeated and collinear": "-1.5,2\n-0.75,1\n0,0\n0,0\n2.5,0.001\n2,3\n",
    "decimal commas": "sep=;\nX;Y\n-1,5;2\n0;0\n2,5;0,001\n2;3\n;\n",
    "decimal commas and tabs": "-1,5\t2\n0\t0\n2,5\t1E-03\n2\t3\n",
    "decimal commas and spaces": "-1,5 2,0\n0,0 0,0\n2,5 0,001\n2,0 3,0\n",
    "quoted": '"x","y"\n"-1,5","2"\n"0","0"\n"2,5","0,001"\n"2","3"\n',
    "aligned": "Section 12\n  −1.5   2\n   0     0\n\n  +2.5   .001\n   2.    3\n",
    "title and units": "Plate 7, rev. 2\n\nx (mm), y (mm)\n-1.5, 2\n0, 0\n2.5, 0.001\n2, 3\n",
    "comments": "# x y\n-1.5 2 # start\n0 0\n% more\n2.5 0.001\n2 3\n",
    "count": "4\n-1.5 2\n0 0\n2.5 0.001\n2 3\n",
    "swapped": "Y,note,X\n2,a,-1.5\n0,,0\n0.001,c,2.5\n3,d,2\nTotal,,3\n",
    "index": ",x,y\n0,-1.5,2\n1,0,0\n2,2.5,0.001\n3,2,3\n",
    "id": "1,-1.5,2\n2,0,0\n3,2.5,0.001\n4,2,3\n1,-1.5,2\n",
    "z": "-1.5,2,0\n0,0,0\n2.5,0.001,0\n2,3,0\n",
    "id and z": "1 -1.5 2 0\n2 0 0 0\n3 2.5 0.001 0\n4 2 3 0\n",
    "labels": "A,-1.5,2,\nB,0,0,\nC,2.5,0.001,\nD,2,3,\n",
    "brackets": "(-1.5, 2)\n(0, 0)\n(2.5, 0.001)\n(2, 3)\n",
}
DOCUMENTS = {
    "flow.yaml": "vertices: [[-1.5, 2], [0, 0], [2.5, 1e-3], [2, 3]]\nholes:\n",
    "block.YML": "---\nVertices:\n\t- [-1.5, 2, 0]\n\t- [0, 0, 0]\n\t- ['2.5', 1E-3, 0]\n\t- [02, 3, 0]\n",
    "named.yaml": "VERTICES: [&a {X: -1.5, Y: 2}, {y: 0, x: 0}, {x: 2.5, y: 0.001}, {x: 2, y: 3}, *a]",
    "patches.yaml": "patches:\n- [[-1.5, 2], [2, 3], [2.5, 0.001], [0, 0]]\n",
    "notepad.yaml.txt": "vertices: [[-1.5, 2], [0, 0], [2.5, 1e-3], [2, 3]]",
    "plain.json": '{"vertices":[[-1.5,2],[0,0],[2.5,1e-3],[2,3]],"holes":[]}',
    "loose.json": '// plate\n{\n\t"vertices": [[-1.5,2],[0,0],[2.5,1e-3],[2,3],],\n}',
    "list.json": "[[-1.5,2],[0,0],[2.5,1e-3],[2,3]]",
}


@pytest.mark.parametrize("name", [*TABLES, *DOCUMENTS])
def test_every_spelling_in_every_encoding(tmp_path, name):
    path = tmp_path / (name if name in DOCUMENTS else "points.csv")
    for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]:
        for line_end in ["\n", "\r\n", "\r"]:
            path.write_text((TABLES | DOCUMENTS)[name], encoding=encoding, newline=line_end)
            assert np.array_equal(load_domain(path).patches, [CORNERS])


@pytest.mark.parametrize(("name", "text"), [("a.csv", TABLES["header"]), ("a.yaml", DOCUMENTS["flow.yaml"])])
def test_a_legacy_code_page_in_a_comment_does_no_harm(tmp_path, name, text):
    (tmp_path / name).write_text("# Träger in µm\n" + text, encoding="cp1252")
    assert np.array_equal(load_domain(tmp_path / name).patches, [CORNERS])


@pytest.mark.parametrize(("entry", "name"), [("", "my plate"), ("name: no", "no"), ("Name: 007", "007")])
def test_names_stay_text(tmp_path, entry, name):
    (tmp_path / "my plate.yaml").write_text(f"{DOCUMENTS['flow.yaml']}source: 1e-3\n{entry}")
    domain = load_domain(str(tmp_path / "my plate.yaml"))
    assert (domain.name, domain.source.constant) == (name, 1e-3)


@pytest.fixture
def beside(tmp_path, monkeypatch):
    """Files in a folder that is not the current one."""
    (tmp_path / "shapes").mkdir()
    (tmp_path / "shapes" / "a frame.wkt").write_text(
        shapely.box(0, 0, 5, 3).difference(shapely.box(1, 1, 2, 2)).wkt
    )
    (tmp_path / "other.yaml").write_text("Vertices: [[0, 0], [2, 0], [0, 1]]\nsource: 7\nname: other")
    monkeypatch.chdir(tmp_path / "shapes")
    return tmp_path / "problem.yaml"


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("geometry: shapes/a frame.wkt", 14),
        ("Geometry: shapes\\a frame.wkt", 14),
        ("geometry: shapes/a frame.wkt\nHoles: [[[3, 1], [4, 1], [4, 2], [3, 2]]]", 13),
        ("geometry: other.yaml", 1),
        ("geometry: lshape", 3),
    ],
)
def test_a_problem_takes_only_the_shape_from_another_file(beside, text, area):
    beside.write_text(f"{text}\nsource: x")
    domain = load_domain(beside)
    assert (domain.name, domain.source.text, domain.area) == ("problem", "x", pytest.approx(area))
    assert len(files_of(beside)) == (1 if "lshape" in text else 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("geometry: gone.dxf", "geometry 'gone.dxf': cannot be read"),
        ("geometry: problem.yaml", "has the shape itself"),
        ("geometry: [a]", "name of a file"),
        ("geometry: other.yaml\nvertices: []", "not both"),
        ("geometry: [", "line"),
    ],
)
def test_a_geometry_that_cannot_serve(beside, text, message):
    beside.write_text(text)
    with pytest.raises(InputError, match=message):
        load_domain(beside)
    assert files_of(beside)[0] == beside
