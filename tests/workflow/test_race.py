"""A study with a solver of one's own, through Snakemake."""

import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from qttfem.study.records import read_record

STUDY = """version: 1
question: Does a series win?
domains: [hill]
solves:
  - {solver: series, terms: [1, 9], repeats: 2}
  - {solver: series, terms: [3, 1e9, 2e9, 3e9], ladder: terms, time_limit: 1}
  - {solver: series, terms: 5, threads: [2, 3]}
  - {solver: stable, d: 2}
  - {solver: multilevel, tol: 1e-3}
"""
HILL = "vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]\nreaction: 1\nexact: x * (1 - x) * y * (1 - y)\n"
HILL_ENERGY = 1 / 45 + 1 / 900
SERIES = """
def solve(problem, terms):
    if terms == 9:
        raise ValueError("=nine is unlucky")
    energy = sum(0.01 / k**2 for k in range(1, terms + 1))
    return {"energy": energy, "unknowns": terms, "u": lambda points: 0 * points[:, 0], "last": terms**-2}
"""
RUNS = "results/quick/runs.csv"


def on_a_terminal(project, *arguments):
    """What `make` would show."""
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "qttfem.study.watch", sys.executable, "-m", "snakemake", *arguments]
    process = subprocess.Popen(command, cwd=project.folder, env=project.environment, stdout=terminal)
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    return process.wait(), shown.decode()


@pytest.fixture(scope="module")
def project(make_project):
    project = make_project(STUDY)
    project.write("config/solvers/series.py", SERIES)
    project.write("config/domains/hill.yaml", HILL)
    targets = [RUNS, "results/quick/provenance.json", "results/quick/solutions/hill.npz"]
    code, project.shown = on_a_terminal(project, *targets, "--cores", "2", "--config", "study=quick")
    assert code == 0, project.shown
    return project


def test_the_rows_of_a_plug_in(project):
    runs = project.table("runs").set_index("run")
    first, unlucky = runs.loc["hill/series-terms1"], runs.loc["hill/series-terms9"]
    assert (first.energy, first.label, first["last"], first.shipped) == (0.01, "series", 1, False)
    assert (json.loads(first.settings), first.repeats, len(first.cpu_times.split())) == ({"terms": 1}, 2, 2)
    assert first.cpu_seconds_min <= first.cpu_seconds <= first.cpu_seconds_max
    assert first.point_error == pytest.approx(1 / 16)
    assert (unlucky.status, unlucky.reason) == ("failed", "ValueError: =nine is unlucky")
    assert list(runs.status[2:6]) == ["converged", "timed-out", "skipped", "skipped"]
    assert list(runs.threads[6:8]) == [2, 3]
    assert list(runs.reason[6:8]) == ["", "it needs 3 cores, and the workflow was given 2"]


def test_a_general_problem_is_solved_or_skipped_and_has_its_exact_energy(project):
    stable, multilevel = project.table("runs").tail(2).itertuples()
    assert (stable.status, multilevel.status, multilevel.tol) == ("skipped", "converged", 1e-3)
    assert abs(multilevel.energy - HILL_ENERGY) <= multilevel.error_estimate
    assert project.table("domains").exact_energy[0] == pytest.approx(HILL_ENERGY, rel=1e-12)
    assert (project.results / "solutions/hill.npz").stat().st_size > 0
    assert json.loads((project.results / "provenance.json").read_text())["question"] == "Does a series win?"


def test_a_terminal_shows_one_line_of_progress_and_any_error(project):
    assert re.search(r"\d+ of 14 jobs · about \d+ (s|min) left", project.shown)
    assert project.shown.count("\n") == 2
    code, shown = on_a_terminal(project, "--cores", "1", "--config", "study=quik")
    assert code and "did you mean quick" in shown


def test_a_new_rung_is_all_that_a_ladder_measures(project):
    def measured():
        records = {path.stem: read_record(path) for path in project.records()}
        return {name: record["begun"] for name, record in records.items() if not record.get("unmeasured")}

    before = measured()
    project.edit("config/quick.yaml", "[3, 1e9", "[2, 3, 1e9")
    project.run(RUNS)
    assert {name for name, _ in measured().items() - before.items()} == {"series-terms2"}


def test_editing_a_plug_in_reruns_only_its_points(project):
    project.write("config/solvers/unrelated.py", SERIES)
    project.write("config/solvers/series.py", SERIES.replace("0.01", "0.02"))
    names = {f"hill/solves/{path.stem}" for path in project.records()}
    assert project.planned()[1] == {name for name in names if "series" in name}


MODULE = """
module study:
    snakefile: {snakefile!r}
    config: {{"study": "quick"}}
use rule * from study
"""


@pytest.mark.parametrize("way", ["snakefile", "directory", "configfile", "module"])
def test_the_workflow_can_be_started_in_each_of_snakemakes_ways(way, project, tmp_path):
    snakefile, chosen = str(project.folder / "Snakefile"), ["--config", "study=quick"]
    (tmp_path / "Snakefile").write_text(MODULE.format(snakefile=snakefile))
    (tmp_path / "mine.yaml").write_text(
        "version: 1\ndomains: regular-5\nsolves: [{solver: series, terms: 1}]"
    )
    folder, arguments = {
        "snakefile": (tmp_path, ["--snakefile", snakefile, *chosen]),
        "directory": (project.folder, ["--directory", tmp_path, *chosen]),
        "configfile": (tmp_path, ["--snakefile", snakefile, "--configfile", "mine.yaml"]),
        "module": (tmp_path, []),
    }[way]
    command = [sys.executable, "-m", "snakemake", "--dry-run", *arguments]
    plan = subprocess.run(command, cwd=folder, env=project.environment, capture_output=True, text=True)
    assert plan.returncode == 0, plan.stderr + plan.stdout
    assert "solves, series-terms1" in plan.stdout and "write_report" in plan.stdout
