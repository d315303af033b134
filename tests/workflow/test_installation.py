import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml

from qttfem.errors import InputError
from qttfem.study.doctor import doctor
from qttfem.study.scaffold import init

CONDA_NAMES = {
    "dolfinx-solver-real": ["fenics-dolfinx", "mpich"],
    "gmsh": ["python-gmsh"],
    "memory-profiler": ["memory_profiler"],
    "snakemake": ["snakemake-minimal"],
}


@pytest.fixture(scope="module")
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text())["project"]


def requirements(project, *extras):
    lines = project["dependencies"] + [r for extra in extras for r in project["optional-dependencies"][extra]]
    return [re.match(r"([\w-]+)([^;]*)", line).groups() for line in lines]


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_conda_gets_the_same_dependencies(project, root):
    expected = ["pip", f"python{project['requires-python']}"]
    for name, bound in requirements(project, "reference"):
        expected += [conda + bound for conda in CONDA_NAMES.get(name, [name])]
    assert sorted(yaml.safe_load((root / "environment.yml").read_text())["dependencies"]) == sorted(expected)


def test_every_dependency_is_pinned_by_version_alone(project, root):
    pins = [line for line in (root / "setup/pins.txt").read_text().lower().splitlines() if line[0] != "#"]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    wanted = {name for name, _ in requirements(project, "reference", "dev")}
    assert wanted <= {pin.split("==")[0] for pin in pins}


def test_the_citation_is_of_this_version_and_credits_the_paper(project, root):
    citation = yaml.safe_load((root / "CITATION.cff").read_text())
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
    assert citation["references"][0]["authors"][0]["family-names"] == "Markeeva"


def test_init_from_the_wheel_writes_what_it_does_from_a_checkout(root, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=root)
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    code = "import os, qttfem.study.scaffold as s; assert s.__file__.startswith(os.getcwd()); s.init('../a')"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path / "site", check=True)
    init(tmp_path / "b")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert (tmp_path / "a/Snakefile").exists()


def test_init_can_be_repeated_but_replaces_nothing(tmp_path):
    init(tmp_path)
    init(tmp_path)
    (tmp_path / "Snakefile").unlink()
    (tmp_path / "config/quick.yaml").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"quick\.yaml exists"):
        init(tmp_path)
    with pytest.raises(InputError, match="cannot write"):
        init(tmp_path / "config/quick.yaml")
    assert contents(tmp_path) == before


def test_doctor_finds_every_part_here():
    assert [line.split()[0] for line in doctor().splitlines()] == ["ok"] * 4


def test_doctor_tells_a_missing_part_from_a_broken_one(monkeypatch):
    monkeypatch.setenv("QTTFEM_DOLFINX_PYTHON", "no-such-python")
    monkeypatch.setenv("QTTFEM_TTPY_PYTHON", sys.executable)
    text = doctor()
    assert re.search(r"missing DOLFINx.*\n.*QTTFEM_DOLFINX_PYTHON does not name a program", text)
    assert re.search(r"missing ttpy.*\n.*No module named 'tt'.*setup/ttpy.sh", text)
