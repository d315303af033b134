"""Each target is met on data that meets it, and missed on data that just misses it."""

import pytest
from reference import ERROR_CONSTANT, EXACT
from report.synthetic import change, deep_study, save, study

from qttfem.report import reference as carried
from qttfem.report.targets import target_table

TRIANGLE, STAR = "domain == 'triangle' and ", "domain == 'star' and "
MISSED, UNMEASURED = "missed", "not measured"


def targets(tables, folder):
    return target_table("deep", save(tables, folder), 0)


def test_all_are_met_on_ideal_data(tmp_path):
    table = targets(deep_study(), tmp_path)
    assert table.result.value_counts().to_dict() == {"met": 17, "ahead": 8}
    assert "25× (0.36 s against 9 s at ε = 1e-5)" in set(table.measured)


def test_none_is_met_without_runs(tmp_path):
    assert set(targets(study(["triangle"]), tmp_path).result) == {UNMEASURED}


# The table, which of its rows change and how, then the one target that changes: its name, result and figure.
CASES = [
    ("runs", STAR + "d == 13", {"energy": lambda rows: rows.energy + 1e-10}, "Depth", MISSED, "within 12.3%"),
    ("runs", "domain == 'lshape' and d == 11", {"status": "stalled"}, "Depth", MISSED, "d = 11 stalled"),
    (
        "extrapolation",
        STAR + "best",
        {"energy": EXACT["star"] + 5e-12},
        "Extrapolated energy",
        MISSED,
        "5.0e-12",
    ),
    (
        "extrapolation",
        TRIANGLE + "best",
        {"energy": EXACT["triangle"] + 2e-11, "error_estimate": 1},
        "Extrapolated energy",
        MISSED,
        "2.0e-11",
    ),
    (
        "runs",
        STAR + "solver == 'ttpy' and eps == 1e-5",
        {"solve_cpu_seconds": 6.84, "status": "stalled"},
        "Against ttpy",
        MISSED,
        "19×",
    ),
    ("runs", STAR + "solver == 'ttpy'", {"energy": 1.0}, "Against ttpy", UNMEASURED, "no ttpy run"),
    (
        "runs",
        STAR + "solver == 'ttpy'",
        {"energy": None, "status": "timed-out", "cpu_seconds": 3.6},
        "Against ttpy",
        UNMEASURED,
        "over 10×",
    ),
    (
        "runs",
        STAR + "solver == 'dolfinx-direct' and vertices > 4e6",
        {"cpu_seconds": 3.24},
        "Against DOLFINx P1",
        MISSED,
        "4×",
    ),
    (
        "runs",
        STAR + "solver == 'dolfinx-cg' and vertices > 4e6",
        {"peak_mb": 1161},
        "Against DOLFINx P1",
        MISSED,
        "18×",
    ),
    ("runs", TRIANGLE + "d == 14", {"cpu_seconds": 0.49 * 61}, "Growth in d", MISSED, "61×"),
    ("runs", TRIANGLE + "d == 14", {"peak_mb": 501}, "Growth in d", MISSED, "501 MB"),
    ("runs", STAR + "d == 12", {"peak_mb": 1100}, "Growth in d", MISSED, "1100 MB"),
    ("runs", "domain == 'strip-30'", {"cpu_seconds": 0.49 * 21}, "Growth in patches", MISSED, "21×"),
    ("runs", "domain == 'strip-30'", {"peak_mb": 63.5 * 11}, "Growth in patches", MISSED, "11×"),
    (
        "runs",
        STAR + "solver == 'dolfinx-p2'",
        {"cpu_seconds": 0.01},
        "At equal error, P2: time",
        "behind",
        "against 0.01 s",
    ),
    (
        "runs",
        STAR + "solver == 'dolfinx-cg' and vertices == 1000",
        {"cpu_seconds": 0.01},
        "At equal error, P1: time",
        "mixed",
        "3.0e-3",
    ),
]


@pytest.mark.parametrize(
    ("table", "where", "columns", "name", "result", "words"), CASES, ids=[case[-1] for case in CASES]
)
def test_the_result_follows_the_data(tmp_path, table, where, columns, name, result, words):
    rows = targets(change(deep_study(), table, where, **columns), tmp_path)
    (row,) = rows[~rows.result.isin(["met", "ahead"])].itertuples()
    assert (row.target, row.result) == (name, result)
    assert words in row.measured


@pytest.mark.parametrize(
    ("name", "seconds", "results"), [("paper", 890, ["met"]), ("paper", 910, [MISSED]), ("mine", 1, [])]
)
def test_the_papers_study_has_a_time_budget(tmp_path, name, seconds, results):
    assert list(target_table(name, save(study([]), tmp_path), seconds).result) == results


def test_the_reports_exact_values_are_the_tests():
    assert carried.EXACT_ENERGY.items() <= EXACT.items()
    assert carried.ERROR_CONSTANT == ERROR_CONSTANT
