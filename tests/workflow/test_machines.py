"""Machines unlike this one."""

import errno
import fcntl
import subprocess
import sys

import pytest

from qttfem.errors import InputError
from qttfem.processes import meter
from qttfem.study.forecast import Forecast
from qttfem.study.lock import lock_until_exit
from qttfem.study.resources import check_system, machine_memory_mb
from qttfem.study.shell import shell_prefix


@pytest.mark.parametrize(
    ("line", "limit"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/job/step", "memory/job/step/memory.limit_in_bytes")],
)
def test_the_limit_of_any_enclosing_control_group_counts(line, limit, tmp_path):
    (tmp_path / limit).parent.mkdir(parents=True)
    (tmp_path / limit).write_text(f"{123 * 2**20}\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / "own").write_text(f"{line}\n")
    assert machine_memory_mb(tmp_path, tmp_path / "own") == 123


def test_a_file_system_without_locks_gets_a_warning(tmp_path, monkeypatch, capsys):
    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", flock)
    lock_until_exit(tmp_path)
    assert "cannot be locked" in capsys.readouterr().err


def test_a_kernel_without_the_field_still_gives_a_peak():
    assert meter.memory_mb("NoSuchField") >= 0.9 * meter.memory_mb()


def test_another_system_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(InputError, match="Run it on Linux"):
        check_system()


def test_under_conda_a_rule_gets_the_environments_python_and_this_package(tmp_path, monkeypatch, root):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "python").write_text(f'#!/bin/sh\necho theirs; exec "{sys.executable}" -S "$@"\n')
    (tmp_path / "python").chmod(0o755)
    command = shell_prefix(uses_conda=True) + "python -c 'import qttfem; print(qttfem.__file__)'"
    output = subprocess.check_output(["/bin/bash", "-c", command], env={"PATH": str(tmp_path)}, text=True)
    whose, package = output.splitlines()
    assert whose == "theirs" and (root / "qttfem/__init__.py").samefile(package)


def test_the_time_left_follows_the_pace_of_this_machine():
    forecast = Forecast({"a": 10, "b": 20, "c": 20, "d": None}, cores=2, started={"a": 0})
    forecast.finish("a", now=30)
    assert forecast.seconds_left(jobs_left=3, now=30) == (60 + 60 + 30) / 2
    assert Forecast({"a": None}).seconds_left(1, now=0) is None
