import compileall
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from qttfem.processes.interpreters import ttpy_python
from qttfem.study.fingerprint import PACKAGE
from qttfem.study.scaffold import init
from qttfem.study.study import load_study
from qttfem.study.tables import read_table
from qttfem.study.template import TEMPLATE


class Project:
    """A folder made by `init`, whose study is `quick`. With `own_code`, a test may edit its package."""

    def __init__(self, folder: Path, study: str, own_code: bool):
        self.folder = folder / "my project"
        self.code = folder / "code/qttfem" if own_code else PACKAGE
        self.results = self.folder / "results/quick"
        self.environment = os.environ | {
            "PYTHONPATH": str(self.code.parent),
            "QTTFEM_TTPY_PYTHON": ttpy_python(),
        }
        if own_code:
            shutil.copytree(PACKAGE, self.code)
            shutil.copytree(TEMPLATE / "workflow", self.code.parent / "workflow")
            compileall.compile_dir(self.code, quiet=1)
        init(self.folder)
        self.write("config/quick.yaml", study)

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def edit(self, path, old, new):
        text = (self.folder / path).read_text()
        assert old in text
        self.write(path, text.replace(old, new))

    def start(self, *arguments):
        command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2", "--config", "study=quick"]
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, process_group=0, **output)

    def run(self, *arguments, succeeds=True):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def planned(self):
        """The rules that would run, and the records that would be measured, as DOMAIN/KIND/POINT."""
        rows = [line.split("\t") for line in self.run("--summary").splitlines()]
        pending = [row for row in rows if row[-1] == "update pending"]
        records = (re.fullmatch(r"results/quick/work/(.*)\.json", row[0]) for row in pending)
        return {row[2] for row in pending}, {record[1] for record in records if record}

    def records(self):
        return {path: path.read_bytes() for path in self.results.glob("work/*/*/[!.]*.json")}

    def table(self, name):
        return read_table(self.results / f"{name}.csv")


@pytest.fixture(scope="session")
def make_project(tmp_path_factory):
    return lambda study, own_code=False: Project(tmp_path_factory.mktemp("project"), study, own_code)


@pytest.fixture(scope="session")
def root():
    return PACKAGE.parent


@pytest.fixture
def load(tmp_path):
    """The study in a text, or in bytes."""

    def load(contents):
        (tmp_path / "mine.yaml").write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return load_study(tmp_path / "mine.yaml", tmp_path / "solvers")

    return load
