"""The examples, suffixes and limits of docs/domains.md are true."""

import doctest
import re
from pathlib import Path

from qttfem import limits
from qttfem.io import tables
from qttfem.io.formats import SUFFIXES
from qttfem.io.readers import curves, dxf_drawing, geo_script, geo_values, msh, poly, rings, rows

PAGE = Path(__file__).parents[2] / "docs" / "domains.md"
TEXT = PAGE.read_text(encoding="utf-8")


def test_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for content, name in re.findall(r"(?s)```\w+\n((?:#|//) (\S+)\n.*?)```", TEXT):
        Path(name).write_text(content)
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert (result.attempted, result.failed) == (TEXT.count(">>> "), 0)


def test_suffixes():
    assert set(re.findall(r"`(\.\w+)`", TEXT.partition("\n## ")[0])) == set(SUFFIXES)


def test_limits():
    stated = re.findall(r"\| ([\d,]+) \|", TEXT.partition("## Limits")[2])
    assert [int(number.replace(",", "")) for number in stated] == [
        *(limits.FILE_BYTES // 10**6, limits.NESTING, limits.POINTS, rings.RINGS, rows.LONGEST_LINE),
        *(curves.CURVES, dxf_drawing.ENTITIES, geo_script.STATEMENTS, geo_values.WORDS),
        *(limits.FORMULA_NESTING, poly.SEGMENTS, poly.CROSSING_SEGMENTS, limits.PATCHES),
        *(msh.GROUPS_OF_ELEMENT, tables.TABLE_BYTES // 10**6, tables.TABLE_COLUMNS),
    ]
