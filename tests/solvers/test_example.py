from pathlib import Path

import pytest
from rival_problems import SQUARE, known
from running import run_solver

from qttfem.problem.domain import Domain


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])


def test_the_scikit_fem_example_solves_a_poisson_problem(tmp_path):
    problem = Domain.from_outline(SQUARE, source="32 * (x*(1 - x) + y*(1 - y))")  # u = 16x(1 − x)·y(1 − y)
    row = run_solver("scikit-fem", problem, tmp_path, degree=2, refinements=2)
    assert (row["status"], row["label"]) == ("converged", "scikit-fem Q2")
    assert row["energy"] == pytest.approx(256 / 45, rel=1e-12)
    assert row["point_values"] == pytest.approx([1])


def test_it_skips_what_it_cannot_solve(tmp_path):
    row = run_solver("scikit-fem", known("motz")[0], tmp_path)
    assert row["status"] == "skipped" and "only Poisson problems" in row["reason"]
