"""A small study, run for real, and then what each kind of edit makes Snakemake do."""

import json
import os
import re
import time
from contextlib import ExitStack, contextmanager
from zipfile import ZipFile

import pytest

from qttfem.study.tables import COLUMNS

STUDY = """version: 1
domains: [triangle]
solves:
  - {solver: stable, d: 2..4}
  - {solver: [paper, ttpy], d: 2, eps: 1e-10}
references:
  - {solver: dolfinx-cg, vertices: 300}
eranks:
  - {d: 2, eps: [1e-3, 1e-8]}
assembly:
  - {d: 2, eps: 1e-8}
ordering:
  - {d: 2}
"""
ODD_NAME = "=my $(plate) 'ε' & *"


@pytest.fixture(scope="module")
def project(make_project):
    project = make_project(STUDY, own_code=True)
    with (project.code / "report/selection.py").open("a") as module:  # The study quick draws all the others.
        module.write("def figure_names(study): return ['cost-triangle']\n")
    project.run("all", "publish_snapshot")
    return project


@contextmanager
def edited(file, change):
    before, times = file.read_text(), file.stat()
    file.write_text(change(before))
    try:
        yield
    finally:
        file.write_text(before)
        os.utime(file, ns=(times.st_atime_ns, times.st_mtime_ns))


def test_the_tables_hold_what_was_measured(project):
    runs = project.table("runs").set_index("run")
    assert set(runs.status) == {"converged"}
    filled = runs[runs.d.notna()].loc[:, :"versions"].drop(columns="residual")
    assert not filled.isna().any(axis=None)
    for solver in ("paper", "ttpy"):
        energy = runs.energy[f"triangle/{solver}-midpoint-all-d2-eps1e-10"]
        assert energy == pytest.approx(0.3485491389880, abs=1e-9)  # A sparse direct solve.
    assert 0.33 < runs.energy["triangle/dolfinx-cg-vertices300"] < 0.3404448
    assert (runs.peak_mb >= runs.import_mb).all()
    assert set(project.table("traces").run) <= set(runs.index)
    for name in ("eranks", "assembly", "ordering"):
        assert set(project.table(name).status) == {"done"}
        assert not project.table(name).isna().any(axis=None)
    (limit,) = project.table("extrapolation").query("best").itertuples()
    assert abs(limit.energy - 0.3404448258185) <= limit.error_estimate  # From hp-FEM.


def test_the_snapshot_is_small_and_names_no_folder(project):
    published = project.folder / "results/published/quick"
    assert (published / "runs.csv").read_bytes() == (project.results / "runs.csv").read_bytes()
    assert {file.suffix for file in published.iterdir()} == {".csv", ".json"}
    assert {file.suffix for file in (project.folder / "figures/published/quick").iterdir()} == {".png"}
    assert not any(str(project.folder.parent) in file.read_text() for file in published.iterdir())


def test_the_manual_describes_every_column_and_its_example_runs(project, root, monkeypatch, capsys):
    page = (root / "docs/results.md").read_text()
    provenance = json.loads((project.results / "provenance.json").read_text())
    for name, columns in {**COLUMNS, "provenance": provenance}.items():
        section = re.search(rf"^## {name}\.\w+\n(.*?)^## ", page, re.DOTALL | re.MULTILINE)[1]
        first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
        assert sorted(re.findall("`(.*?)`", first_cells)) == sorted(columns)
    assert {"dolfinx", "ttpy", "numpy"} <= set(provenance["versions"])
    monkeypatch.chdir(project.folder)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    assert re.search(r"stable +768", capsys.readouterr().out)


def test_snakemakes_own_report_holds_the_figures(project):
    project.run("--report", "report.zip")
    assert "cost-triangle.png" in " ".join(ZipFile(project.folder / "report.zip").namelist())


def test_a_second_run_does_nothing_even_with_new_limits(project):
    with edited(project.folder / "config/quick.yaml", lambda text: text + "time_limit: 99\n"):
        assert project.planned()[1] == set()
    assert "Nothing to be done" in project.run()


def test_editing_the_plots_scores_or_report_redraws_without_solving(project):
    parts = "plots/**/*.py report/**/*.py study/scoring/*.py study/wording.py io/drawing.py commands/*.py"
    with ExitStack() as edits:
        for file in (file for part in parts.split() for file in project.code.glob(part)):
            edits.enter_context(edited(file, lambda text: text + "EDITED = 1\n"))
        rules, points = project.planned()
    assert {"draw_figure", "write_report"} <= rules and not points


def test_editing_one_solver_leaves_the_others_alone(project):
    reference = {"triangle/references/dolfinx-cg-vertices300"}
    with edited(project.code / "solvers/with_dolfinx/system.py", lambda text: text + "EDITED = 1\n"):
        assert project.planned()[1] == reference
    with edited(project.code / "fem/paper/method.py", lambda text: text + "EDITED = 1\n"):
        rerun = project.planned()[1]
    assert len(rerun) == 5 and not any("stable" in point for point in rerun)
    with edited(project.code / "tt/train.py", lambda text: text + "EDITED = 1\n"):
        rerun = project.planned()[1]
    assert len(rerun) == len(project.records()) - 1 and not rerun & reference


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("eranks", "erank", "did you mean eranks"), ("triangle", "trangle", "mean tri")],
)
def test_a_misspelling_is_refused_before_any_job(project, old, new, message):
    with edited(project.folder / "config/quick.yaml", lambda text: text.replace(old, new)):
        output = project.run(succeeds=False)
    assert message in output
    assert "Traceback" not in output and "Building DAG" not in output


def test_new_points_and_domains_are_all_that_is_computed(project):
    before, ladder = project.records(), project.results / "work/triangle/eranks/d2.ladder"
    ladder.write_text(re.sub(r'"erank_B": [\d.]+', '"erank_B": 777', ladder.read_text()))
    project.write(f"config/domains/{ODD_NAME}.csv", "x;y\n0;0\n1,5;0\n1,5;1\n0;1\n")
    more = f'  - {{domains: ["{ODD_NAME}", regular-4], solver: stable, d: 2}}\nreferences'
    project.edit("config/quick.yaml", "references", more)
    project.edit("config/quick.yaml", "2..4", "2..5")
    project.edit("config/quick.yaml", "[1e-3, 1e-8]", "[1e-3, 1e-5, 1e-8]")
    project.run("results/quick/runs.csv")

    changed = [path for path, record in project.records().items() if before.get(path) != record]
    assert sorted(f"{path.parents[1].name}/{path.stem}" for path in changed) == [
        f"{ODD_NAME}/stable-midpoint-all-d2",
        "regular-4/stable-midpoint-all-d2",
        "triangle/d2",
        "triangle/stable-midpoint-all-d5",
    ]
    assert [rank == 777 for rank in project.table("eranks").erank_B] == [True, False, True]
    areas = project.table("domains").set_index("domain").area
    assert (areas[ODD_NAME], areas["regular-4"]) == pytest.approx((1.5, 2))

    time.sleep(0.05)
    project.edit(f"config/domains/{ODD_NAME}.csv", "1,5", "2,5")
    assert project.planned()[1] == {f"{ODD_NAME}/solves/stable-midpoint-all-d2"}
