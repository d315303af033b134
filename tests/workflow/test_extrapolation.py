import json

import pytest

from qttfem.study.extrapolation import extrapolation_table
from qttfem.study.provenance import covered_seconds
from qttfem.study.tables import make_table, read_table, write_table


def series(levels, limit=2.0, **fields):
    shared = {"domain": "a", "solver": "stable", "quadrature": "midpoint", "glue": "all", "eps": 1e-12}
    shared |= {"status": "converged"} | fields
    return [{"d": d, "energy": limit + (2**d - 1) ** -2 + (2**d - 1) ** -3.5} | shared for d in levels]


@pytest.fixture
def extrapolated(tmp_path):
    def extrapolated(rows):
        write_table(make_table("runs", rows), tmp_path / "runs.csv")
        return extrapolation_table(read_table(tmp_path / "runs.csv"))

    return extrapolated


@pytest.mark.parametrize("status", ["stalled", "diverged", "timed-out", "out-of-memory", "skipped"])
def test_a_failed_point_never_enters(status, extrapolated):
    (row,) = extrapolated(series(range(2, 7)) + series([7], status=status)).itertuples()
    assert "7" not in row.levels
    assert abs(row.energy - 2) <= row.error_estimate < 1e-3


def test_runs_that_chose_their_own_eps_are_one_series(extrapolated):
    rows = [row for d in range(2, 7) for row in series([d], eps=10.0 ** (-6 - d), eps_auto=True)]
    table = extrapolated([*rows, *series([6]), {"domain": "a", "solver": "dolfinx-cg", "energy": 1.9}])
    assert list(table.eps_auto) == [True, False]
    assert list(table.best) == [True, False]
    assert "needs 3" in table.reason[1]


def test_the_best_limit_is_the_most_certain_midpoint_one(extrapolated):
    rows = series(range(2, 5)) + series(range(2, 7), eps=1e-13) + series(range(2, 10), quadrature="gauss")
    table = extrapolated(rows + series(range(2, 6), domain="b", quadrature="gauss"))
    assert list(table.best) == [False, True, False, True]


def test_any_solver_with_a_setting_d_is_extrapolated_with_its_own_step(extrapolated):
    def run(d, settings):
        shared = {"domain": "a", "solver": "mine", "status": "converged", "settings": json.dumps(settings)}
        return shared | {"d": d, "h": 2.0**-d, "eps": 1e-9 / d, "energy": 2 + settings.get("k", 0) * 4.0**-d}

    rows = [run(d, {"d": d, "k": k}) for d in (2, 3, 4) for k in (1, 2)] + [run(9, {"tol": 1e-6})]
    assert list(extrapolated(rows).energy) == pytest.approx([2, 2], abs=1e-13)


def test_a_limit_that_finer_grids_contradict_is_not_the_best(extrapolated):
    table = extrapolated(
        series(range(2, 8)) + series(range(6, 9), limit=2.1, unresolved_energy=1e-3, eps=1e-9)
    )
    assert table.error_estimate[0] < table.error_estimate[1]
    assert list(table.best) == [False, True]


def test_unresolved_energy_reaches_the_estimate(extrapolated):
    assert extrapolated(series(range(2, 8), unresolved_energy=0.01)).error_estimate[0] >= 0.01


def test_a_table_of_version_0_1_gets_the_noise_that_its_solver_reports_today(extrapolated, tmp_path):
    rows = series(range(2, 8), solver="paper", eps=1e-7, eps_auto=False)
    released = make_table("runs", rows).loc[:, :"versions"]
    write_table(released, tmp_path / "released.csv")
    estimate = extrapolation_table(read_table(tmp_path / "released.csv")).error_estimate[0]
    today = [row | {"noise": 1e-7 * (1 + 1e-4 * 4 ** row["d"]) * row["energy"]} for row in rows]
    assert estimate == pytest.approx(extrapolated(today).error_estimate[0])
    assert estimate > 1.2 * extrapolated(rows).error_estimate[0]


def test_no_runs_give_no_rows(extrapolated):
    assert extrapolated([]).empty


def test_total_time_counts_overlaps_once_and_pauses_never():
    assert covered_seconds([(100, 101), (0, 5), (1, 2), (4, 7)]) == 8
