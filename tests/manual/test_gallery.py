"""The gallery shows its problem files as they are, and values that a new solve confirms."""

import math
import re
from pathlib import Path

import pytest

import qttfem
from docs.tools.gallery import BLOCK, PAGE, listing

ROOT = Path(__file__).parents[2]
ENTRIES = {Path(block["file"]).stem: block for block in BLOCK.finditer(PAGE.read_text(encoding="utf-8"))}
EXACT = {"slit-disc": math.pi / 4 - 16 / (9 * math.pi), "nist-4-mild": math.pi}


def error_bar(name):
    energy, error = re.search(r"\| (\S+) ± (\S+) \|", ENTRIES[name][0]).groups()
    return float(energy.replace("−", "-")), float(error)


@pytest.mark.parametrize("name", ENTRIES)
def test_an_entry_has_its_file_and_its_energy(name):
    entry, file = ENTRIES[name][0], ROOT / ENTRIES[name]["file"]
    assert listing(file) in entry and "| converged |" in entry
    energy, error = error_bar(name)
    solution = qttfem.solve(file, tol=1e-3)
    assert solution.status == "converged"
    assert abs(solution.energy - energy) <= solution.error_estimate + error


@pytest.mark.parametrize("name", EXACT)
def test_a_printed_error_bar_holds_the_exact_energy(name):
    energy, error = error_bar(name)
    assert abs(energy - EXACT[name]) <= error
