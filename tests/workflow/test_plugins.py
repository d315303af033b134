"""Solvers of one's own, run as a study runs them but without Snakemake."""

import re
import statistics
import sys

import numpy as np
import pytest
from running import run_solver

import qttfem
from qttfem.processes.interpreters import ttpy_python
from qttfem.solvers.registry import all_solvers, find_solver
from qttfem.study import measure
from qttfem.study.limits import Limits
from qttfem.study.measure import Run

ANSWER = "return {'energy': 1.5, 'unknowns': 3}"


@pytest.fixture
def run(tmp_path):
    qttfem.save_domain(qttfem.load_domain("lshape"), tmp_path / "lshape.json")

    def run(code, repeats=1, **settings):
        (tmp_path / "mine.py").write_text(code)
        solver = find_solver("mine", tmp_path)
        return Run(solver, settings, tmp_path / "lshape.json", tmp_path / "cache", Limits(20)).measure(
            repeats
        )

    return run


@pytest.mark.parametrize(
    ("body", "status", "reason"),
    [
        ("raise RuntimeError('no luck')", "failed", "RuntimeError: no luck"),
        ("return (", "failed", "SyntaxError"),
        ("return 1.5", "failed", "must return a mapping"),
        ("return {'energy': 1.5}", "failed", "a number as unknowns"),
        ("return {'energy': 1, 'unknowns': 1, 'status': 'fine'}", "failed", "status must be one of"),
        ("return {'energy': 1, 'unknowns': 1, 'cpu_seconds': 'x'}", "failed", "a number as cpu_seconds"),
        ("return {'energy': float('nan'), 'unknowns': 1}", "diverged", "not finite"),
        ("import os; os._exit(0)", "failed", "without an answer"),
        ("import os; os.abort()", "failed", "signal 'Aborted'"),
        ("raise MemoryError", "out-of-memory", "refused"),
    ],
)
def test_whatever_goes_wrong_is_a_row(body, status, reason, run):
    row = run(f"def solve(problem):\n    {body}")
    assert row["status"] == status
    assert reason in row["reason"]


def test_each_function_gets_the_settings_that_it_names_and_preparing_is_not_timed(run):
    code = """
import time
def label(kind): return f"mine, {kind}"
def skip(problem, n): return "too many" if n > 5 else None
def prepare(problem, n):
    ballast, end = b"x" * 2**28, time.process_time() + 0.2
    while time.process_time() < end: pass
    return n * problem.area
def solve(problem, prepared, **settings):
    return {"energy": prepared, "unknowns": len(settings), "u": lambda points: points[:, 0], "note": "mine"}
"""
    row = run(code, n=2, kind="odd")
    assert (row["energy"], row["unknowns"], row["label"], row["note"]) == (6, 2, "mine, odd", "mine")
    assert row["point_values"] == pytest.approx(qttfem.load_domain("lshape").patches[..., 0].mean(axis=1))
    assert row["cpu_seconds"] < 0.2 <= row["prepare_seconds"]
    assert row["peak_mb"] < 256
    assert run(code, n=6, kind="odd")["reason"] == "too many"


def test_a_solver_runs_under_another_python_with_libraries_that_ours_lacks(run):
    code = f"""
import sys, tt
PYTHON = {ttpy_python()!r}
def solve(problem):
    load = problem.source(*problem.patches[0].T).sum()
    return dict(energy=problem.area * load, unknowns=sys.version_info[1], u=lambda points: points[:, 1])
"""
    row = run(code)
    assert (row["energy"], len(row["point_values"])) == (12, 3)
    assert row["unknowns"] != sys.version_info[1]


def test_repeats_keep_every_time_but_a_long_run_is_not_repeated(run, monkeypatch):
    row = run(f"def solve(problem): {ANSWER}", repeats=3)
    assert (row["repeats"], len(row["cpu_times"]), len(row["wall_times"])) == (3, 3, 3)
    assert row["cpu_seconds"] == statistics.median(row["cpu_times"])
    monkeypatch.setattr(measure, "LONG_RUN", 0)
    assert run(f"def solve(problem): {ANSWER}", repeats=3)["repeats"] == 1


def test_points_with_one_key_share_a_mesh_until_the_code_changes(run):
    code = """
import os
def mesh_key(size): return str(size)
def make_mesh(problem, folder): (folder / "maker").write_text(str(os.getpid()))
def solve(problem, mesh_folder, size, order):
    return {"energy": int((mesh_folder / "maker").read_text()), "unknowns": 1}
"""
    first = run(code, size=1, order=1)["energy"]
    assert run(code, size=1, order=2)["energy"] == first
    assert run(code, size=2, order=1)["energy"] != first
    assert run(code + "EDITED = 1", size=1, order=1)["energy"] != first


def test_a_worker_gets_its_threads_and_no_launchers_variables(run, monkeypatch):
    monkeypatch.setenv("PMI_FD", "9")
    code = """
from os import environ
def solve(problem): return {"energy": int(environ["OMP_NUM_THREADS"]), "unknowns": int("PMI_FD" in environ)}
"""
    row = run(code, threads=2)
    assert (row["energy"], row["unknowns"]) == (2, 0)


def test_a_package_offers_a_solver_through_an_entry_point(tmp_path, monkeypatch):
    (tmp_path / "theirs-1.dist-info").mkdir()
    (tmp_path / "theirs-1.dist-info/METADATA").write_text("Name: theirs\nVersion: 1\n")
    (tmp_path / "theirs-1.dist-info/entry_points.txt").write_text(
        "[qttfem.solvers]\noffered = their_module\n"
    )
    (tmp_path / "their_module.py").write_text(f"def solve(problem): {ANSWER}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", ":".join(sys.path))
    assert not all_solvers()["offered"].shipped
    assert run_solver("offered", "square", tmp_path)["energy"] == 1.5


def test_ttpy_is_scored_by_the_variational_energy(tmp_path):
    exact = qttfem.solve("triangle", 4, eps=1e-12).energy
    row = run_solver("ttpy", "triangle", tmp_path, d=4, eps=1e-3)
    assert 0 <= exact - row["energy"] < 1e-5 * exact
    assert abs(exact - row["energy"]) < abs(exact - row["work"]) / 3


@pytest.mark.parametrize("name", ["paper", "stable", "ttpy"])
def test_a_solver_that_cannot_pose_a_problem_skips_it(name):
    problem = qttfem.Domain.from_dict({"vertices": np.eye(3)[:, :2].tolist(), "reaction": 1})
    assert "reaction" in find_solver(name).ask("skip", {}, problem)


def test_a_source_that_is_zero_everywhere_compiles(tmp_path):
    problem = qttfem.Domain.from_outline(np.eye(3)[:, :2], source="0*x")
    row = run_solver("dolfinx-cg", problem, tmp_path, vertices=30)
    assert (row["status"], row["energy"]) == ("converged", 0)


def test_the_solver_in_the_manual_converges_to_the_squares_energy(run, root):
    code = re.search(r"```python\n(.*?)```", (root / "docs/solvers.md").read_text(), re.DOTALL)[1]
    assert run(code, terms=200)["energy"] == pytest.approx(qttfem.solve("square", tol=1e-7).energy, rel=1e-6)
