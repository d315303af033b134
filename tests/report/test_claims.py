"""Each rule is given data that should pass it, data that should fail it, and cases between."""

import pytest
from reference import DISCRETE, EXACT
from report.synthetic import change, drop, ideal_study, qtt_run, save, study

from qttfem import Domain, load_domain, save_domain
from qttfem.report.claims import (
    CLAIMS,
    accuracy,
    assembly,
    bounds,
    eranks,
    memory,
    order,
    ordering,
    published,
    verdict_table,
)
from qttfem.report.claims.verdict import Verdict
from qttfem.report.paper import PUBLISHED_ENERGY

FAILS, CONDITIONAL = Verdict.FAILS, Verdict.CONDITIONAL
OURS, RIVAL = "d > 0", "solver.str.startswith('dolfinx')"


def converging(order, constant=0.1):
    return lambda rows: rows.domain.map(EXACT) + constant / (2**rows.d - 1) ** order


def test_every_claim_holds_on_ideal_data(tmp_path):
    assert list(verdict_table(save(ideal_study(), tmp_path)).verdict) == ["holds"] * 8


def test_nothing_is_judged_without_data(tmp_path):
    assert set(verdict_table(save(study(["triangle"]), tmp_path)).verdict) == {"not tested in this study"}


def test_failed_points_support_no_claim(tmp_path):
    tables = ideal_study()
    for name in ("runs", "eranks", "assembly", "ordering"):
        change(tables, name, "status != ''", status="timed-out")
    assert set(verdict_table(save(tables, tmp_path)).verdict) == {"not tested in this study"}


# The claim, the table, which of its rows change and how, the verdict then, and words from the finding.
CASES = [
    (order, "runs", OURS, {"energy": converging(1)}, FAILS, "only 1.00 on star"),
    (order, "runs", OURS, {"energy": lambda rows: 1.0 + rows.d % 2}, FAILS, "undefined on triangle"),
    (
        order,
        "runs",
        "quadrature == 'gauss' and domain == 'star'",
        {"energy": converging(1.4)},
        CONDITIONAL,
        "only 1.40 on star",
    ),
    (
        order,
        "runs",
        "quadrature == 'gauss'",
        {"status": "skipped"},
        CONDITIONAL,
        "Gauss points was not measured",
    ),
    (accuracy, "runs", OURS, {"energy": converging(2, 5)}, FAILS, "not smaller in any"),
    (
        accuracy,
        "runs",
        "eps == 1e-6 and d >= 6",
        {"energy": converging(0, -1e-2)},
        CONDITIONAL,
        "d = 6 for ε = 1e-6",
    ),
    (accuracy, "runs", "eps == 1e-10 and d == 7", {"status": "stalled"}, CONDITIONAL, "d = 7 for ε = 1e-10"),
    (
        accuracy,
        "domains",
        "main",
        {"exact_energy": 1.0, "exact_uncertainty": 1.0},
        Verdict.UNTESTED,
        "reference",
    ),
    (memory, "runs", OURS, {"peak_mb": 5000}, FAILS, "more memory than FEniCS's direct solver, even"),
    (memory, "runs", "d == 7", {"status": "timed-out"}, Verdict.UNTESTED, "up to 32,768"),
    (
        memory,
        "runs",
        "eps == 1e-10 and d < 6",
        {"peak_mb": 500},
        CONDITIONAL,
        "solver from 33,000 vertices",
    ),
    (
        memory,
        "runs",
        OURS,
        {"peak_mb": 215, "import_mb": 5},
        CONDITIONAL,
        "Without them, QTT needs less memory than FEniCS's direct solver from 130,000 vertices on",
    ),
    (
        memory,
        "runs",
        "solver == 'dolfinx-cg'",
        {"status": "skipped"},
        CONDITIONAL,
        "not compared with the multigrid",
    ),
    (
        eranks,
        "eranks",
        OURS,
        {f"erank_{name}": lambda rows: 2**rows.d for name in eranks.OPERATORS},
        FAILS,
        "power 0.50",
    ),
    (eranks, "eranks", OURS, {"erank_B": lambda rows: rows.eps**-0.2}, FAILS, "exponential in 0 of 8"),
    (eranks, "eranks", OURS, {"erank_g": lambda rows: 2**rows.d}, CONDITIONAL, "too fast for g"),
    (assembly, "assembly", OURS, {"cpu_seconds": lambda rows: 1e-4 * 2**rows.d}, FAILS, "p = 10.8"),
    (assembly, "assembly", OURS, {"cpu_seconds": lambda rows: rows.d**2}, CONDITIONAL, "p = 2.0"),
    (assembly, "assembly", "d > 12", {"status": "timed-out"}, CONDITIONAL, "d = 12, takes"),
    (ordering, "ordering", OURS, {"max_rank_rows": 3, "max_rank_z": 2}, FAILS, "0 of 8 grids"),
    (ordering, "ordering", OURS, {"max_rank_z": 500}, FAILS, "96 row by row and 500 in z-order"),
    (ordering, "ordering", "d == 2", {"max_rank_rows": 3}, CONDITIONAL, "6 of 8 grids"),
    (ordering, "ordering", "d == 5", {"status": "timed-out"}, CONDITIONAL, "needs d ≥ 5"),
    (bounds, "runs", OURS, {"energy": converging(2, -0.1)}, FAILS, "QTT's energy lies below"),
    (bounds, "runs", RIVAL, {"energy": 1.0}, FAILS, "FEniCS's energy lies above"),
    (
        bounds,
        "runs",
        "d > 0 and domain == 'star'",
        {"energy": converging(2, -0.1)},
        CONDITIONAL,
        "but below the true one on star",
    ),
    (published, "runs", OURS, {"energy": lambda rows: rows.energy + 1e-8}, FAILS, "differ by 1.0e-8"),
    (published, "eranks", OURS, {"erank_B": lambda rows: 1.2 * rows.erank_B}, FAILS, "20.0%"),
    (published, "runs", "d == 7", {"energy": 0.5}, CONDITIONAL, "at d = 7."),
    (published, "domains", "main", {"area": 1.0}, Verdict.UNTESTED, "the paper's triangle or star"),
]


@pytest.mark.parametrize(
    ("claim", "table", "where", "columns", "verdict", "words"), CASES, ids=[case[-1] for case in CASES]
)
def test_the_verdict_follows_the_data(tmp_path, claim, table, where, columns, verdict, words):
    judgement = claim.judge(save(change(ideal_study(), table, where, **columns), tmp_path))
    assert judgement.verdict == verdict
    assert words in judgement.finding


def test_every_claim_has_a_case_that_fails_it():
    assert {case[0] for case in CASES if case[4] == FAILS} == set(CLAIMS)


def test_spoiled_levels_count_neither_for_the_order_nor_for_the_bound(tmp_path):
    tables = drop(ideal_study(), "runs", "d == 7 and eps != 1e-6")
    results = save(change(tables, "runs", "d == 7", eps=1e-3, energy=converging(0, -1e-5)), tmp_path)
    assert order.judge(results).verdict == bounds.judge(results).verdict == Verdict.HOLDS


def test_stable_does_not_rescue_a_claim_that_the_papers_method_fails(tmp_path):
    tables = change(ideal_study(), "runs", "solver == 'paper'", energy=converging(2, 5), peak_mb=5000)
    results = save(change(tables, "runs", "solver == 'stable'", quadrature="midpoint"), tmp_path)
    assert accuracy.judge(results).verdict == memory.judge(results).verdict == FAILS


def test_another_problem_on_the_star_is_not_the_papers(tmp_path):
    results = save(ideal_study(["star"]), tmp_path)
    (tmp_path / "domains").mkdir()
    for changes, verdict in (({}, Verdict.HOLDS), ({"coefficient": 2}, Verdict.UNTESTED)):
        save_domain(
            Domain.from_patches(load_domain("star").patches, name="star", **changes),
            tmp_path / "domains/star.json",
        )
        assert published.judge(results).verdict == verdict


def test_differences_from_the_published_energies_are_explained(tmp_path):
    runs = [
        qtt_run("star", "stable", d, 1e-11, energy=e) for d, e in DISCRETE["star", "midpoint", "all"].items()
    ]
    runs[4]["energy"] += 1e-6
    runs.append(qtt_run("star", "ttpy", 5, 1e-8, energy=PUBLISHED_ENERGY["star"][5]))
    rows, *_ = published.judge(save(study(["star"], runs=runs), tmp_path)).evidence.values()
    by_level = {row["d"]: row for row in rows}
    assert "glued vertices" in by_level["2"]["Why"]
    assert (by_level["5"]["Why"], by_level["5"]["ttpy"]) == ("Agree", "0.080571833214")
    assert by_level["6"]["Why"] == "Unexplained"
    assert "stalled" in by_level["9"]["Why"]


@pytest.mark.parametrize("shift", [0.42, 1e-6, -2e-7])
def test_our_own_wrong_energy_is_not_put_down_to_the_authors(tmp_path, shift):
    runs = [qtt_run("star", "stable", 9, 1e-11, energy=DISCRETE["star", "midpoint", "all"][9] + shift)]
    (row,), *_ = published.judge(save(study(["star"], runs=runs), tmp_path)).evidence.values()
    assert row["Why"] == "Unexplained"
