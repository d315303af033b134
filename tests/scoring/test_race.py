"""What a run is credited with, who wins, and the tables that say so."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from reference import EXACT
from report.synthetic import change, entry, race_study, save, sweep

from qttfem.report.__main__ import main
from qttfem.report.results import Results
from qttfem.study.scoring.scaling import scaling_table
from qttfem.study.tables import read_table


def credited(runs, folder):
    return list(save(race_study(runs), folder).runs.accuracy)


@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ([1e-2, 1e-3, 1e-9], [1e-2, 1e-3, 1e-9]),
        ([1e-2, 1e-11, -1e-3, -1e-4], [1e-2, 1e-3, 1e-3, 1e-4]),
        ([1e-2, 0, 1e-3], [1e-2, 1e-3, 1e-3]),
        ([1e-2, 1e-3, -1e-11], [1e-2, 1e-3, 1e-5]),
        ([1e-2, -1e-3, 1e-4], [1e-2, 1e-3, 1e-4]),
    ],
    ids=["fast", "through zero", "lucky", "through zero at the end", "alternating"],
)
def test_luck_is_not_credited(tmp_path, errors, expected):
    assert credited(sweep("any", errors), tmp_path) == pytest.approx(expected, rel=1e-4)


def test_a_loose_tolerance_that_cancels_the_grids_error_is_not_credited(tmp_path):
    runs = [entry("any", error, 1, 5, eps=eps) for eps, error in ((1e-3, 1e-9), (1e-8, 1e-4))]
    assert credited(runs, tmp_path) == pytest.approx([1e-4, 1e-4])


def test_a_high_degree_on_a_coarse_mesh_is_not_judged_by_a_low_one_on_a_fine_mesh(tmp_path):
    runs = [
        entry("any", error, 1, size, settings=json.dumps({"degree": degree, "size": size}))
        for degree, size, error in ((4, 1, 1e-8), (1, 9, 1e-3))
    ]
    assert credited(runs, tmp_path) == pytest.approx([1e-8, 1e-3], rel=1e-4)


def test_no_accuracy_is_credited_beyond_the_references_uncertainty(tmp_path):
    tables = change(race_study(sweep("any", [1e-3, 0])), "domains", "main", exact_uncertainty=2e-7)
    assert save(tables, tmp_path).race.accuracy.min() == 1e-6


def test_an_estimate_is_not_checked_against_itself(tmp_path):
    runs = [entry("qtt", 1e-3, 1, 1, error_estimate=1e-4), entry("qtt", 1e-5, 1, 2, error_estimate=1e-4)]
    runs += [entry("qtt", 1e-9, 1, 3, error_estimate=1e-8), entry("other", 1e-2, 1, 1)]
    assert list(save(race_study(runs, None), tmp_path).runs.covered) == ["no", "yes", "undecided", ""]


def test_the_winner_is_named_with_its_lead_over_another_solver(tmp_path):
    runs = sweep("slow", [5e-3, 5e-4, 5e-5], pace=10, peak_mb=30) + sweep("quick", [5e-3, 5e-4])
    runs += sweep("quick", [5e-3], pace=1.5, label="quick too", settings='{"way": "other"}')
    runs += [entry("quick", 0, 0.1, 9, status="diverged"), entry("threaded", 0, 0.1, 9, threads=2)]
    runs += [entry("not conforming", 0, 0.1, 9, glue="sides")]
    runs[1]["cpu_seconds_min"] = 1.9
    results = save(race_study(runs), tmp_path)
    fastest = results.winners()
    assert list(fastest.label) == ["quick", "quick", "slow"]
    assert list(fastest.close) == [False, True, False]
    np.testing.assert_allclose(fastest.lead, [10, 10, np.nan])
    assert set(results.winners("peak_mb").label) == {"slow"}

    main("score", tmp_path, *(tmp_path / f"{name}.csv" for name in ("references", "race", "scaling")))
    heat = read_table(tmp_path / "race.csv").query("accuracy == 1e-2")
    assert list(zip(heat.label, heat.time_ratio, strict=True)) == [
        ("quick", 1),
        ("quick too", 1.5),
        ("slow", 10),
    ]
    assert list(heat.memory_ratio) == [2, 2, 1]


def test_runs_that_differ_in_one_thing_are_paired(tmp_path):
    def run(domain, seconds, threads=1, **settings):
        text = json.dumps(settings | ({"threads": threads} if threads > 1 else {}))
        return entry(
            "qtt", 0, seconds, 1, domain, settings=text, threads=threads, wall_seconds=seconds / threads
        )

    runs = [run("blob", 2, d=20), run("blob", 5, d=40), run("blob", 1, d=20, eps=0.1)]
    runs += [run("tiles-4", 1, tol=1e-8), run("tiles-36", 9, tol=1e-8), run("tiles-4", 1.5, 2, tol=1e-8)]
    tables = race_study(runs)
    tables["domains"]["patches"] = [3, 4, 36]
    results = save(tables, tmp_path)
    table = scaling_table(results.runs, results.domains)
    assert dict(zip(table.varied, table.time_ratio, strict=True)) == {"d": 2.5, "patches": 9, "threads": 0.75}


def test_the_tables_of_version_0_1_are_scored(tmp_path):
    shutil.copytree(Path(__file__).with_name("released"), tmp_path, dirs_exist_ok=True)
    results = Results.read(tmp_path)
    star = results.references.iloc[0]
    assert abs(star.energy - EXACT["star"]) <= star.uncertainty < 1e-10
    assert results.winners().label.iloc[-1] == "QTT stable"
    assert set(results.race.solver) == set(results.runs.solver)
