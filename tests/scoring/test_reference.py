"""The reference energy: exact where it can be, and never that of a solver which is wrong."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from reference import EXACT
from report.synthetic import entry, race_study, save, sweep

from qttfem import Domain, load_domain, save_domain
from qttfem.report.results import Results
from qttfem.study.scoring.closed_forms import closed_form

RIGHT = sweep("right", [1e-2, 1e-3, 1e-4, 1e-5])


def reference(runs, folder, exact_energy=None):
    return save(race_study(runs, exact_energy), folder).references.iloc[0]


def test_an_exact_energy_comes_before_any_solver(tmp_path):
    assert reference(RIGHT, tmp_path, exact_energy=2.0).energy == 2


@pytest.mark.parametrize("shrinkage", [1e-4, 0.01, 0.25, 0.5, 0.87, -0.5])
def test_the_uncertainty_covers_the_error_at_any_rate_of_convergence(tmp_path, shrinkage):
    found = reference(sweep("only", 0.1 * shrinkage ** np.arange(3)), tmp_path)
    assert abs(found.energy - 1) <= found.uncertainty * (1 + 1e-9)
    assert found.uncertainty < 0.1 and found.note == "No other solver confirms it."


@pytest.mark.parametrize("errors", [[1e-3] * 4, [1e-3, 2e-3, 4e-3], [1e-2, 1e-3]], ids=str)
def test_runs_that_show_no_convergence_give_no_reference(tmp_path, errors):
    results = save(race_study(sweep("only", errors), None), tmp_path)
    assert results.references.energy.isna().all() and results.race.empty


@pytest.mark.parametrize(
    "wrong",
    [
        sweep("wrong", [1e-3] * 4, shipped=False, error_estimate=1e-15),
        sweep("wrong", 1e-3 + np.array([1e-4, 1e-7, 1e-10, 1e-13]), shipped=False),
        [
            run
            for name in ("wrong", "copy")
            for run in sweep(name, 2e-4 + 0.01 ** np.arange(2, 6), shipped=False)
        ],
    ],
    ids=["constant", "converging elsewhere", "twice"],
)
def test_a_wrong_plug_in_neither_becomes_the_reference_nor_blurs_it(tmp_path, wrong):
    found = reference(wrong + RIGHT, tmp_path)
    assert (found.energy, found.uncertainty) == pytest.approx((1 + 1e-5, 9e-5), rel=1e-9)


def test_a_better_plug_in_becomes_the_reference(tmp_path):
    found = reference(RIGHT + sweep("mine", [1e-4, 1e-6, 1e-8, 1e-10], shipped=False), tmp_path)
    assert found.origin.startswith("mine") and found.uncertainty < 1e-8
    assert found.note == "right confirms it to 1e-4."


def test_shipped_solvers_that_disagree_widen_the_uncertainty_until_a_third_decides(tmp_path):
    runs = [*RIGHT, entry("sure", 1e-2, 1, 1, error_estimate=1e-12)]
    found = reference(runs, tmp_path)
    assert abs(found.energy - 1) <= found.uncertainty and "spans both" in found.note
    found = reference(runs + sweep("third", [1e-2, 1e-3, 1e-4]), tmp_path)
    assert found.origin.startswith("right") and "sure differs by 1e-2, and is overruled" in found.note


def periodic(shape, periods, folder, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", shape, str(periods)])
    runpy.run_path(str(Path(__file__).parents[2] / "config/domains/microstructure.py"))
    (folder / "problem.yaml").write_text(capsys.readouterr().out)
    return load_domain(folder / "problem.yaml")


def test_closed_forms_belong_to_the_problem_and_not_to_its_name(tmp_path, capsys, monkeypatch):
    square = load_domain("square")
    assert closed_form(square)[0] == pytest.approx(EXACT["square"], abs=1e-13)
    assert closed_form(Domain.from_patches(square.patches, source=2, name="square")) is None

    cell = periodic("square", 1000, tmp_path, capsys, monkeypatch)
    assert closed_form(cell) == (-1, "Keller's duality")
    assert closed_form(Domain.from_dict(cell.to_dict() | {"source": 1})) is None
    assert closed_form(periodic("lshape", 4, tmp_path, capsys, monkeypatch)) is None

    save(race_study(RIGHT, None), tmp_path)
    (tmp_path / "domains").mkdir()
    save_domain(cell, tmp_path / "domains/blob.json")
    assert list(Results.read(tmp_path).references.energy) == [-1]
