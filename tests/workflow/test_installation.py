import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml

from qttfem.errors import InputError
from qttfem.solvers.registry import why_missing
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
    assert (tmp_path / "site/qttfem/template/workflow/study.smk").exists()
    assert (tmp_path / "site/qttfem/study/upgrade/released.json").exists()


def test_a_new_folder_imports_only_the_public_interface(tmp_path):
    init(tmp_path)
    code = b"\n".join(text for file, text in contents(tmp_path).items() if file.suffix in ("", ".py", ".smk"))
    assert set(re.findall(rb"(?:from|import|-m) (qttfem[\w.]*)", code)) == {b"qttfem", b"qttfem.workflow"}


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


def test_doctor_lists_every_solver_and_tells_a_missing_one_from_a_broken_one(monkeypatch, tmp_path):
    init(tmp_path)
    (tmp_path / "config/solvers/typo.py").write_text("def solve(problem:")
    (tmp_path / "config/solvers/away.py").write_text("PYTHON = 'no-such-python'\ndef solve(problem): ...")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QTTFEM_TTPY_PYTHON", sys.executable)
    why_missing.cache_clear()
    text = doctor()
    why_missing.cache_clear()
    working = {"scikit-fem", "paper", "stable", "multilevel", "dolfinx", "dolfinx-cg", "ngsolve"}
    assert working <= set(re.findall(r"(?m)^ok +([\w-]+):", text))
    assert re.search(r"missing away.*\n.*no-such-python, which is not a program", text)
    assert re.search(r"missing typo.*\n.*SyntaxError", text)
    assert re.search(r"missing ttpy.*\n.*No module named 'tt'.*setup/ttpy.sh", text)
