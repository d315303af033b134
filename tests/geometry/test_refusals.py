"""Bad input gets one line that names the file, the place and the cause."""

import json

import pytest
from geometry.shapes import circle, rectangle

from qttfem.errors import InputError
from qttfem.io.domains import load_domain

SQUARE, BIG = rectangle(0, 0, 1, 1), rectangle(0, 0, 9, 9)


def hanging(x):
    """Two patches against the slanted side of a third, which passes through (4/3, 1)."""
    left = [(0, 0), (1, 0), (2, 3), (0, 3)]
    return [left, [(1, 0), (3, 0), (3, 1), (x, 1)], [(x, 1), (3, 1), (3, 3), (2, 3)]]


GEOMETRY = {
    r"crosses or touches itself at \(0.5, 0.5\)": {"vertices": [(0, 0), (1, 1), (1, 0), (0, 1)]},
    r"touches itself at \(1, 0\)": {"vertices": [(0, 0), (2, 0), (2, 1), (1, 0), (0, 1)]},
    "runs out and back lies outside the domain": {
        "vertices": [(0, 0), (1, 0), (2, 0), (1, 0), (1, 1), (0, 1)]
    },
    r"neck.* 9e-09 wide, which is under the limit of 1e-08": {
        "vertices": [(0, 0), (0.5, 0.5 - 4.5e-9), (1, 0), (1, 1), (0.5, 0.5 + 4.5e-9), (0, 1)]
    },
    "once around": {"vertices": SQUARE * 2},
    "on one line": {"vertices": [(0, 0), (1, 1), (3, 3)]},
    "all points are the same": {"vertices": [(1, 1)] * 3},
    "at least 3 points": {"vertices": SQUARE[:2]},
    "hole 1 is not inside": {"vertices": SQUARE, "holes": [rectangle(2, 2, 3, 3)]},
    "hole 1 touches or crosses the outline": {"vertices": BIG, "holes": [[(0, 4), (1, 3), (1, 5)]]},
    "hole 2 touches or crosses hole 1": {
        "vertices": BIG,
        "holes": [rectangle(k, k, k + 1, k + 1) for k in (1, 2)],
    },
    "hole 1 lies inside hole 2": {"vertices": BIG, "holes": [rectangle(3, 3, 4, 4), rectangle(1, 1, 8, 8)]},
    "hole 1: the points lie on one line": {"vertices": BIG, "holes": [[(1, 1)] * 4]},
    r"hole 1, point 1: expected \[x, y\]": {"vertices": BIG, "holes": [[1, 1, 2, 1, 2, 2]]},
    "vertices, point 2: nan is not finite": {"vertices": [(0, 0), (float("nan"), 0), (0, 1)]},
    "point 3 has z = 1": {"vertices": [(0, 0, 0), (1, 0, 0), (0, 1, 1)]},
    "larger unit": {"vertices": rectangle(0, 0, 1e200, 1e200)},
    "smaller unit": {"vertices": rectangle(0, 0, 1e-200, 1e-200)},
    "distance from the origin": {"vertices": rectangle(5e6, 0, 5e6 + 1e-6, 1e-6)},
    "2,001 corners": {"vertices": circle(2001).tolist()},
    r"patch 1 is not convex at its corner \(1, 1\)": {"patches": [[(0, 0), (3, 0), (1, 1), (0, 3)]]},
    r"not convex at its corner \(1, 0\)": {"patches": [[(0, 0), (1, 0), (2, 0), (0, 3)]]},
    "patch 2 has 3 corners": {"patches": [SQUARE, SQUARE[:3]]},
    "patches 1 and 2 overlap": {"patches": [SQUARE, SQUARE[::-1]]},
    "1 and 2 overlap": {"patches": [BIG, rectangle(1, 1, 2, 2)]},
    "and 2 overlap": {"patches": [rectangle(0, 1, 3, 2), rectangle(1, 0, 2, 3)]},
    r"\(1.33333333333, 1\) of patch 2 is a hanging vertex on a side of patch 1": {"patches": hanging(4 / 3)},
    "overlap": {"patches": hanging(1.333)},
    "patch 2 is not joined": {"patches": [SQUARE, rectangle(1, 1, 2, 2)]},
    "thin slit": {"patches": hanging(1.3334)},
    "no hanging vertex": {"patches": hanging(1.34)},
    "list is empty": {"patches": []},
    "limit of 20,000": {"patches": [SQUARE] * 20_001},
    "boundary: it is not that of the patches": {"patches": [BIG], "boundary": [SQUARE]},
    "reads formats 1 and 2": {"version": 3, "curves": []},
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("message", GEOMETRY)
def test_refused(tmp_path, message):
    path = tmp_path / "a.json"
    path.write_text(json.dumps(GEOMETRY[message]))
    with pytest.raises(InputError, match=message) as refusal:
        load_domain(path)
    assert "\n" not in str(refusal.value)
