"""One shape gives one domain, whichever format it comes in."""

import numpy as np
import pytest

from qttfem.io.domains import load_domain


def drawing(entities):
    return f"0 SECTION 2 ENTITIES 0 {entities} 0 ENDSEC 0 EOF".replace(" ", "\n")


OUT_AND_BACK = [(0, 0), (4, 0), (4, 1), (2, 1), (4, 1), (4, 2), (0, 2)]
CRACKED = {
    "a.csv": "".join(f"{x},{y}\n" for x, y in OUT_AND_BACK),
    "a.dxf": drawing("LWPOLYLINE 70 1" + "".join(f" 10 {x} 20 {y}" for x, y in OUT_AND_BACK)),
    "a.geo": "".join(
        f"Point({k + 1}) = {{{x}, {y}, 0}}; Line({k + 1}) = {{{k + 1}, {(k + 1) % 7 + 1}}};"
        for k, (x, y) in enumerate(OUT_AND_BACK)
    ),
    "a.yaml": "geometry: box.wkt\nslits: [[[2, 1], [4, 1]]]",
}
HALF_DISCS = {
    "a.wkt": "CURVEPOLYGON(COMPOUNDCURVE((-1 0, 1 0), CIRCULARSTRING(1 0, 0 1, -1 0)))",
    "a.dxf": drawing("ARC 10 0 20 0 40 1 50 0 51 180 0 LINE 10 1 20 0 11 -1 21 0"),
    "a.geo": 'SetFactory("OpenCASCADE"); Point(1) = {-1, 0, 0}; Point(2) = {0, 0, 0}; Point(3) = {1, 0, 0};'
    "Circle(1) = {1, 2, 3}; Line(2) = {3, 1};",
}


@pytest.mark.parametrize("name", CRACKED)
def test_a_crack_has_two_faces(tmp_path, name):
    (tmp_path / "box.wkt").write_text("POLYGON((0 0, 4 0, 4 2, 0 2, 0 0))")
    (tmp_path / name).write_text(CRACKED[name])
    (ring,) = load_domain(tmp_path / name).rings
    assert np.hypot(*(ring - np.roll(ring, 1, axis=0)).T).sum() == pytest.approx(12 + 2 * 2)


@pytest.mark.parametrize("name", HALF_DISCS)
def test_an_arc_stays_exact_and_on_its_side(tmp_path, name):
    (tmp_path / name).write_text(HALF_DISCS[name])
    domain = load_domain(tmp_path / name)
    assert domain.area == pytest.approx(np.pi / 2, rel=1e-13)
    assert domain.locate([(0, 0.999)])[0][0] >= 0
