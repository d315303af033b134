"""Any damage to a file of any format gives a result or an InputError of one line."""

import io
import json
import random
import re

import ezdxf
import meshio
import numpy as np
import pytest

from qttfem.errors import InputError
from qttfem.io.domains import files_of, load_domain
from qttfem.io.entries import read_entries
from qttfem.progress import listening
from qttfem.study.tables import read_table

RINGS = [[[0, 0], [4, 0], [4, 3], [0, 3], [0, 0]], [[1, 1], [2, 1], [2, 2], [1, 1]]]
SAMPLES = {
    "a.yaml": "name: a\nvertices: [&p [0, 0], [4, 0], {x: 4, y: 3}, *p]\nholes:\n  - []\nsource: x\n",
    "b.yaml": "geometry: shape.wkt\nholes: []\nslits: []\n",
    "a.json": json.dumps({"patches": [RINGS[0][:4]], "version": 1}),
    "a.geojson": json.dumps(
        {"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [RINGS]}}
    ),
    "b.geojson": json.dumps({"type": "MultiLineString", "coordinates": RINGS, "crs": "4326"}),
    "a.wkt": "SRID=1;POLYGON Z ((0 0 1, 4 0 1, 4 3 1, 0 3 1, 0 0 1), (1 1 1, 2 1 1, 2 2 1, 1 1 1))",
    "b.wkt": "CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(-4 0, 0 4, 4 0), (4 0, -4 0)), (0 1, 1 1, 1 2, 0 1))",
    "a.csv": "Plate\nring;p;x;y\n0;A;0;0\n0;B;4,5;0\n0;C;4;3\n1;D;3;1\n1;E;3,5;1\n1;F;3,5;2\n;Mean;2;1\n",
    "b.csv": "0,1\n0.0,0.0\n4.0,0.0\n4.0,3.0\n1.0,3.0\n",
    "a.txt": "4\n0 0\n4 0\n4 3\n0 3\n\n# hole\n3\n1 1\n2 1\n2 2\n",
    "b.txt": "7 2\n0 0\n4 0\n4 3\n0 3\n\n1 1\n2 1\n2 2\n",
    "a.dat": "Wing\n3. 3.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.5 -.1\n1 0\n",
    "a.poly": "4 2 0 0\n1 0 0\n2 4 0\n3 4 3\n4 0 3\n5 0\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n5 1 3\n1\n1 1 2\n",
    "a.geo": "r = 2^2; p[] = {1:3}; Point(1) = {0, 0, 0}; Point(2) = {r * Cos(0), 0, 0}; /* c */\n"
    "Point(3) = {0, r, 0}; Line(1) = {3, p[0], 2}; Circle(2) = {2, 1, 3}; Circle(3) = {1, 1, 0, .5};\n"
    'Curve Loop(1) = {1, 2}; Curve Loop(2) = {3}; Plane Surface(1) = {1, 2}; Physical Surface("s") = {1};',
    "a.dxf": (
        "0 SECTION 2 BLOCKS 0 BLOCK 2 b 0 CIRCLE 10 0 20 0 40 .2 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES "
        "0 LWPOLYLINE 90 3 70 0 10 0 20 3 10 0 20 0 42 .1 10 3 20 0 0 ARC 10 0 20 0 40 3 50 0 51 90 230 1 "
        "0 INSERT 2 b 10 1 20 1 41 1 70 2 44 .5 0 ENDSEC 0 EOF"
    ).replace(" ", "\n"),
    "a.msh": '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 "a"\n$EndPhysicalNames\n$Nodes\n'
    "5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 1 1 0\n$EndNodes\n$Elements\n3\n1 1 2 7 1 1 2\n"
    "2 2 2 1 1 1 2 3\n3 2 2 1 1 1 5 4\n$EndElements\n",
    "runs.csv": 'run,d,eps_auto,energy,reason\r\na,2,True,0.5,"b, c"\r\n\'=d,3,False,1e-3,\r\n',
}
ODD_NUMBERS = "0 1 2 3 4 -1 0.5 1e-320 1e29 1e308 1e999 nan inf 4000000000 1,5 1.200 ٣ ²"
ODD_WORDS = [*ODD_NUMBERS.split(), "x", "null", "EMPTY", "[]", "{}", "()", '"', "é", "", " ", "\n", "\n\n"]
ODD_WORDS += ["\0", "\t", "#", "(" * 300, "[" * 300, "9" * 5000, "\\ud800"]


def damaged(content, chance):
    """Replace, drop, repeat or cut off words, lines or bytes."""
    for _ in range(chance.choice([1, 1, 2, 4])):
        pattern = chance.choice([rb"([\w.+-]+)", rb"([\d.]+)", rb"([\d.]+)", rb"(\n)", rb"(?s)(.)"])
        parts = re.split(pattern, content)
        at, other = chance.randrange(len(parts)), chance.randrange(len(parts))
        word = min(at | 1, len(parts) - 1)
        match chance.randrange(8):
            case 0:
                del parts[at : at + chance.choice([1, 2, 6, 999])]
            case 1:
                parts[at:at] = parts[other : other + chance.choice([2, 8])]
            case 2:
                parts[word] = parts[min(other | 1, len(parts) - 1)]
            case 3:
                parts[word] = chance.randbytes(1)
            case _:
                parts[word] = chance.choice(ODD_WORDS).encode()
        content = b"".join(parts)
    return content


def sample(name, folder):
    if name == "binary.dxf":
        drawing, stream = ezdxf.new("R12"), io.BytesIO()
        drawing.modelspace().add_polyline2d(RINGS[0])
        drawing.write(stream, fmt="bin")
        return stream.getvalue()
    if name not in SAMPLES:
        mesh = meshio.Mesh(np.array(RINGS[0][:4], dtype=float), {"quad": [[0, 1, 2, 3]]})
        mesh.write(folder / name, "gmsh", binary=name == "binary.msh")
        return (folder / name).read_bytes()
    return SAMPLES[name].encode()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [*SAMPLES, "text.msh", "binary.msh", "binary.dxf"])
def test_damage_never_ends_in_a_traceback(tmp_path, name, rounds=150, seed=0):
    (tmp_path / "shape.wkt").write_text(SAMPLES["a.wkt"])
    (tmp_path / "groups.yaml").write_text(f"geometry: {name}")
    path, content, chance = tmp_path / name, sample(name, tmp_path), random.Random(f"{name} {seed}")
    target = tmp_path / "groups.yaml" if name.endswith(".msh") else path
    read = {"runs.csv": read_table, "a.json": load_domain}.get(name, read_entries)
    refusals = []
    with listening(notices=lambda _: None):
        path.write_bytes(content)
        read(target)
        for _ in range(rounds):
            path.write_bytes(damaged(content, chance))
            assert files_of(path)[0] == path
            try:
                read(target)
            except InputError as error:
                refusals.append(str(error))
    assert 0 < len(refusals) < rounds
    assert not [message for message in refusals if "\n" in message or len(message) > 600]
