"""The limits in docs/geometry.md are true. tests/test_docs.py runs its examples."""

import re
from pathlib import Path

from qttfem import limits
from qttfem.geometry import given, network, outline, plan

TEXT = (Path(__file__).parents[2] / "docs" / "geometry.md").read_text(encoding="utf-8")


def test_limits():
    stated = re.findall(r"(?m)^\| [^|]+ \| (?:Up to )?(\d[\d,e-]*\d)", TEXT.partition("## Limits")[2])
    assert [float(number.replace(",", "")) for number in stated] == [
        *(limits.POINTS, limits.CORNERS, plan.SLITS, plan.SIDES, network.CROSSINGS, limits.PATCHES),
        *(given.LARGEST_BULGE, limits.COORDINATE, outline.NARROWEST_NECK),
    ]
