import json
import os
import random
import re
import signal
import time

import pytest

import qttfem
from qttfem.errors import InputError
from qttfem.processes.interpreters import ttpy_python
from qttfem.study.lock import lock_until_exit

HEAD = "version: 1\ndomains: triangle\n"
FAILING = """solves:
  - {solver: stable, d: 2}
  - {solver: stable, d: 3, time_limit: 0.001}
  - {solver: ttpy, d: 2}
references: [{solver: dolfinx-cg, vertices: 50}]
eranks: [{d: 2, eps: 1e-3..1e-4, time_limit: 0.001}]
"""
TTPY = "triangle/solves/ttpy-midpoint-all-d2"
TABLES = "results/quick/extrapolation.csv"


def jobs(output):
    """The points that a run's log says it started, and those it says it finished."""
    started = dict(re.findall(r"Job (\d+): Measuring (.*)", output))
    finished = re.findall(r"Finished jobid: (\d+) \(Rule: measure_point\)", output)
    return set(started.values()), {started[job] for job in finished}


def test_killing_the_workflow_loses_nothing(make_project):
    project = make_project(HEAD + "solves: [{solver: stable, d: 2..4, eps: 1e-7..1e-9}]")
    generator, logs = random.Random(3), []
    for blow in (signal.SIGKILL, signal.SIGINT):
        process, output = project.start(TABLES), ""
        while not jobs(output)[1] and (line := process.stdout.readline()):
            output += line
        time.sleep(generator.uniform(0, 0.3))
        os.killpg(process.pid, blow)
        logs.append(output + process.stdout.read())
        assert process.wait() != 0
    logs.append(project.run(TABLES))

    finished_before = set()
    for started, finished in map(jobs, logs):
        assert finished and not started & finished_before
        finished_before |= finished
    assert not list(project.results.rglob("*partial*"))
    runs, triangle = project.table("runs"), qttfem.load_domain("triangle")
    assert len(runs) == 9
    for run in runs.itertuples():
        assert run.energy == pytest.approx(qttfem.solve(triangle, run.d, eps=run.eps).energy, abs=1e-12)


def test_failed_points_are_rows_that_can_be_retried_and_finished_ones_outlive_their_solver(make_project):
    project = make_project(HEAD + FAILING)
    project.environment |= {"QTTFEM_TTPY_PYTHON": "nowhere", "QTTFEM_DOLFINX_PYTHON": "nowhere"}
    project.run("results/quick/runs.csv")
    runs = project.table("runs")
    assert list(runs.status) == ["converged", "timed-out", "skipped", "skipped"]
    assert list(runs.vertices) == [48, 192, 48, 50]
    assert "QTTFEM_TTPY_PYTHON" in runs.reason[2]
    assert list(project.table("eranks").status) == ["timed-out"] * 2

    project.environment["QTTFEM_TTPY_PYTHON"] = ttpy_python()
    assert project.planned()[1] == {TTPY}
    project.edit("config/quick.yaml", "0.001", "100")
    assert "4 points" in project.run("forget_failures")
    started, _ = jobs(project.run("--until", "collect_tables"))
    assert len(started) == 4
    assert list(project.table("runs").status) == ["converged"] * 3 + ["skipped"]

    before = project.records()
    project.environment["QTTFEM_TTPY_PYTHON"] = "nowhere"
    assert project.planned()[1] == set()
    project.run("results/quick/runs.csv", "--forcerun", "results/quick/work/" + TTPY + ".json")
    assert list(project.table("runs").status) == ["converged"] * 3 + ["skipped"]
    for path, record in project.records().items():
        assert json.loads(record)["measured"] == json.loads(before[path])["measured"]


def test_a_study_cannot_run_twice_at_once(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/.order.12.partial.png").touch()
    lock_until_exit(tmp_path / "results", tmp_path / "figures")
    assert not list(tmp_path.rglob("*partial*"))
    with pytest.raises(InputError, match="another run"):
        lock_until_exit(tmp_path / "results")
