"""folder-0.1.zip is what version 0.1's `qttfem init` wrote, after it had run the small study `mine`."""

import json
import os
import subprocess
import sys
from zipfile import ZipFile

import pytest

from qttfem.errors import InputError
from qttfem.study.scaffold import init, upgrade
from qttfem.study.study import load_study
from qttfem.study.tables import COLUMNS, read_results_table, read_table

MY_RULE = """

# Mine.
rule count_runs:
    input:
        TABLES["runs"],
    output:
        "count.txt",
    shell:
        "wc -l <{input} >{output}"
"""


@pytest.fixture
def folder(tmp_path, root):
    ZipFile(root / "tests/workflow/folder-0.1.zip").extractall(tmp_path / "old")
    return tmp_path / "old"


def snakemake(folder, *arguments, **variables):
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2", "--config", "study=mine"]
    return subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True)


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def edit(file, change):
    file.write_text(change(file.read_text()))


def test_the_old_snakefile_names_the_command(folder):
    assert "qttfem init --upgrade" in snakemake(folder).stderr


def test_an_unedited_folder_becomes_a_new_one_whatever_its_line_ends(folder, tmp_path):
    edit(folder / "Snakefile", lambda text: text.replace("\n", "\r\n"))
    upgrade(folder)
    init(tmp_path / "new")
    upgraded = contents(folder)
    ours = {
        name: text
        for name, text in upgraded.items()
        if "mine" not in name.name and "results" not in name.parts
    }
    assert ours == contents(tmp_path / "new")
    upgrade(folder)
    assert contents(folder) == upgraded


def test_an_upgraded_folder_keeps_the_users_work_and_runs(folder):
    edit(folder / "Snakefile", lambda text: text + MY_RULE)
    edit(folder / "workflow/rules/tables.smk", lambda text: text.replace("mem_mb=400", "mem_mb=777", 1))
    edit(folder / "config/domains/strip.py", lambda text: text + "# Mine, with the old import.\n")
    edit(folder / "config/paper.yaml", lambda text: text + "memory_limit: 999\n")
    (folder / "config/deep.yaml").unlink()
    before, runs = contents(folder), read_table(folder / "results/mine/runs.csv")

    message = upgrade(folder)
    assert "config/paper.yaml" in message and "rule collect_tables" in message
    after = contents(folder)
    for name, text in before.items():
        if name.name in ("paper.yaml", "mine.yaml", "strip.py", "runs.csv"):
            assert after[name] == text
        if name.name in ("Snakefile", "tables.smk"):
            assert after["before-upgrade" / name] == text
    assert not (folder / "config/deep.yaml").exists()

    away = {"QTTFEM_DOLFINX_PYTHON": "nowhere", "QTTFEM_TTPY_PYTHON": "nowhere"}
    run = snakemake(folder, "count_runs", "make_mesh", "compile_forms", "--forceall", **away)
    assert run.returncode == 0 and "mem_mb=777" in run.stderr, run.stderr
    again = read_table(folder / "results/mine/runs.csv")
    assert (list(again.run), list(again.status)) == (list(runs.run), ["converged"] * 4)
    assert list(again.energy) == pytest.approx(list(runs.energy), rel=1e-9)
    assert (folder / "count.txt").read_text().strip() == "5"


def test_only_a_folder_of_ours_is_upgraded(tmp_path):
    (tmp_path / "Snakefile").write_text("rule theirs: ...")
    with pytest.raises(InputError, match="leave out --upgrade"):
        upgrade(tmp_path)


@pytest.mark.parametrize(("name", "points"), [("paper", 248), ("deep", 105), ("quick", 84)])
def test_the_released_studies_have_the_same_points(name, points, folder):
    assert len(load_study(folder / f"config/{name}.yaml", folder).points) == points


def test_a_released_table_gains_the_new_columns(folder):
    runs = read_results_table(folder / "results/mine/runs.csv", "runs")
    assert set(runs) == set(COLUMNS["runs"])
    assert list(runs.family) == ["qtt", "qtt-rival", "qtt", "fem"]
    assert json.loads(runs.settings[3]) == {"vertices": 100}
