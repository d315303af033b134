"""A bad file gets one line that names the file, the place and the cause."""

import pytest

from qttfem import limits
from qttfem.errors import InputError
from qttfem.io.domains import load_domain

TRIANGLE = "vertices: [[0, 0], [1, 0], [0, 1]]\n"
MESH = """$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes
$Elements\n1\n1 2 2 0 1 1 2 3\n$EndElements\n"""
FILES = [
    ("a.yaml", "verticies: []", "did you mean `vertices`"),
    ("a.yaml", TRIANGLE + "sorce: 2", "did you mean `source`"),
    ("a.yaml", TRIANGLE + "advection: 2", "unknown key 'advection'; use "),
    ("a.yaml", TRIANGLE + "f: 2", "did you mean `source`"),
    ("a.yaml", "centre: [0, 0]\nradius: 1", "write a disc as `vertices: "),
    ("a.yaml", TRIANGLE + "source: 1e60 * x", "reaches the limit of 1e"),
    ("a.svg", '<svg>\n<path d="M 0 0 L 1 0 L 0 1 Z"/>\n</svg>', "'.svg' is not a format that qttfem reads"),
    ("a.xlsx", b"PK\3\4", "'.xlsx' is not a format that qttfem reads"),
    ("a.yaml", TRIANGLE + "source:", "a number or a formula"),
    ("a.yaml", TRIANGLE + "source: 1/x", "not finite"),
    ("a.yaml", TRIANGLE * 2, "given twice"),
    ("a.yaml", TRIANGLE + TRIANGLE.upper(), "given twice"),
    ("a.yaml", TRIANGLE + "patches: []", "not both"),
    ("a.yaml", f"{TRIANGLE}---\n{TRIANGLE}", "2 YAML documents"),
    ("a.yaml", TRIANGLE[:-2], "line 2, column 1.*brackets"),
    ("a.yaml", "vertices: [[0, 0], [1,5, 2,5], [0, 1]]", "point 2.*decimal points"),
    ("a.yaml", "vertices: [[0, 0], [.nan, 0], [0, 1]]", "point 2: nan"),
    ("a.yaml", "vertices: !!python/object/apply:os.getcwd []", "at least 3 points"),
    ("a.yaml", "vertices: &a [*a]", "no anchor"),
    ("a.yaml", "- &0 x\n" + "".join(f"- &{k + 1} [*{k}, *{k}]\n" for k in range(60)), "more values than"),
    ("a.yaml", (TRIANGLE + "name: Träger").encode("cp1252"), "save the file as UTF-8"),
    ("a.json", "[" * 100_000, "nest"),
    ("a.yaml", "- " * 30 + "1", "nested deeper than the limit of 20"),
    ("a.csv", "x,y\nNaN,NaN\n1,0\n1,1\n0,1", "line 2: nan"),
    ("a.json", '{"vertices": [], "name": "\\ud800"}', "control character"),
    ("a.json", " \n", "empty"),
    ("a.csv", "0" * (limits.FILE_BYTES + 1), "limit of 5 MB"),
    ("a.csv", "0,0\n" * 200_000, "200,000 rows"),
    ("a.csv", "0,0,1,3", "at least 3 points, found 1"),
    ("a.csv", "x,y\n", "no row has two numbers"),
    ("a.csv", "x,y\n0,0\n1,\n0,1\n1,1", "line 3: y is missing"),
    ("a.csv", "x,y\n0,0\n1,5,0\n0,1", "line 3 has 3 values.*semicolons"),
    ("a.csv", "0,0,5\n1,0,2\n0,1,3", "cannot tell which of 3 columns"),
    ("a.csv", "x1,y1,x2,y2\n0,0,1,0\n1,0,0,1\n0,1,0,0", "several columns"),
    ("a.csv", "0;0\n1.250;0\n0;0,5", "one decimal mark"),
    ("a.csv", "0\t0\n1,250\t0\n0\t900", "group thousands"),
    ("a.csv", b"PK\x03\x04\x14\0", "not a text file"),
    *[
        ("a.csv", f"{header}{slip},0\n1,0\n1,1\n0,1", f"line {1 + bool(header)}: ")
        for header in ("", "x,y\n")
        for slip in ("", "O", "n/a", "about 0", "#DIV/0!", "#N/A", "NaN")
    ],
    ("a.msh", "solid", "not a gmsh mesh"),
    ("a.msh", MESH[:-20], r"\$Elements is missing or cut short"),
    ("a.msh", MESH.replace("\n3\n", "\n4000000000\n"), r"\$Nodes is damaged"),
    ("a.msh", MESH.replace("$Elements\n1", "$Elements\n0"), r"\$Elements is damaged"),
    ("a.msh", MESH.replace("1 2 3\n", "1 2 4000000000\n"), "node 4000000000, which is missing"),
    ("a.msh", MESH.replace("0 1 0\n", "0 1 1\n"), "a domain is plane"),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "content", "message"), FILES, ids=[case[2] for case in FILES])
def test_refused(tmp_path, name, content, message):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError, match=message) as refusal:
        load_domain(path)
    assert str(refusal.value).startswith(f"{path}: ")
    assert "\n" not in str(refusal.value)


def test_paths_that_hold_no_domain(tmp_path):
    with pytest.raises(InputError, match="did you mean triangle"):
        load_domain("Triangel")
    with pytest.raises(InputError, match="no such file or built-in domain; give a domain file"):
        load_domain("square.yaml")
    with pytest.raises(InputError, match="cannot be read"):
        load_domain(tmp_path)
