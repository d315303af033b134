"""The examples and tables of docs/problems.md are true."""

import doctest
import re
from pathlib import Path

from qttfem import limits
from qttfem.io.domains import load_domain
from qttfem.problem.built_in import BUILT_IN
from qttfem.problem.keys import KEYS
from qttfem.problem.operations import ARGUMENTS

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "problems.md"
TEXT = PAGE.read_text(encoding="utf-8")


def row(label):
    return re.search(rf"(?m)^\| {label} \| (.*) \|$", TEXT)[1].split(" | ")


def test_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for content, name in re.findall(r"(?s)```yaml\n(# (\S+)\n.*?)```", TEXT):
        Path(name).write_text(content)
    result = doctest.testfile(
        str(PAGE), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    )
    assert (result.attempted, result.failed) == (TEXT.count(">>> "), 0)


def test_tables():
    assert all(f"`{key}`" in TEXT for key in KEYS)
    for name in BUILT_IN:
        assert int(row(f"`{name}`")[1]) == len(load_domain(name).patches)
    for name in re.findall(r"`([a-z][\w-]+)`", TEXT.partition("| Files |")[2].partition("\n\n")[0]):
        assert (ROOT / "config" / "domains" / f"{name}.yaml").exists()
    labels = {"One argument": 1, "Two arguments": 2, "Three arguments": 3}
    listed = {
        name: count for label, count in labels.items() for name in re.findall(r"`(\w+)`", row(label)[0])
    }
    assert listed == ARGUMENTS | {"pow": 2}
    for label, limit in {
        "Characters in a formula": limits.FORMULA_LENGTH,
        "Nesting in a formula": limits.FORMULA_NESTING,
        "Characters in a name": limits.NAME_LENGTH,
        "Regions": limits.REGIONS,
        "Conditions": limits.CONDITIONS,
        "Groups": limits.GROUPS,
        "Size of the coefficient, and of its reciprocal": limits.COEFFICIENT,
        "Size of any other formula": limits.SOURCE,
    }.items():
        assert f"| {label} | {limit:,} |" in TEXT
