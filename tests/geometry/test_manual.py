"""The examples and tables of docs/domains.md are true."""

import doctest
import re
from pathlib import Path

import pytest
from geometry.shapes import SHAPES

from qttfem import limits
from qttfem.io.domains import load_domain
from qttfem.problem.built_in import BUILT_IN
from qttfem.problem.domain import Domain
from qttfem.problem.operations import FUNCTIONS

PAGE = Path(__file__).parents[2] / "docs" / "domains.md"
TEXT = PAGE.read_text(encoding="utf-8")


def row(label):
    return re.search(rf"(?m)^\| {label} \| (.*) \|$", TEXT)[1].split(" | ")


def test_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for content, name in re.findall(r"(?s)```(?:yaml|csv)\n(# (\S+)\n.*?)```", TEXT):
        Path(name).write_text(content)
    result = doctest.testfile(
        str(PAGE), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    )
    assert result.attempted == TEXT.count(">>> ")
    assert result.failed == 0


@pytest.mark.parametrize(
    ("label", "shape"),
    [
        ("Convex quadrangle", "trapezoid"),
        ("Triangle", "triangle"),
        ("Star", "star"),
        ("Regular hexagon", "hexagon"),
        ("L-shape", "lshape"),
        ("T section", "tee"),
        ("Channel section", "channel"),
        ("I section", "i-beam"),
        ("Square frame", "frame"),
    ],
)
def test_patch_counts(label, shape):
    assert int(row(label)[0]) == len(Domain.from_outline(*SHAPES[shape]).patches)


def test_built_in_domains_functions_and_limits():
    for name in BUILT_IN:
        assert int(row(f"`{name}`")[1]) == len(load_domain(name).patches)
    assert set(re.findall(r"`(\w+)`", row("One argument")[0] + row("Two arguments")[0])) == {*FUNCTIONS, "ln"}
    assert row("File size") == [f"{limits.FILE_BYTES // 10**6} MB"]
    for label, limit in {
        "Nesting in a YAML file": limits.NESTING,
        "Points of an outline and its holes": limits.POINTS,
        "Corners among them": limits.CORNERS,
        "Patches": limits.PATCHES,
        "Characters in a formula": limits.FORMULA_LENGTH,
        "Nesting in a formula": limits.FORMULA_NESTING,
        "Characters in a name": limits.NAME_LENGTH,
    }.items():
        assert row(label) == [f"{limit:,}"]
