"""The command in awkward surroundings: narrow encodings, closed pipes, little memory and long waits."""

import json
import os
import resource
import subprocess
import sys
import threading

import pytest

import qttfem
from qttfem import progress
from qttfem.cli import main
from qttfem.commands import cost, job, memory, monitor

COMMAND = [sys.executable, "-m", "qttfem"]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_any_encoding_can_take_the_output(encoding, tmp_path):
    path = tmp_path / "plate.json"
    path.write_text(json.dumps({"name": "Tôle 板", "patches": [[[0, 0], [1, 0], [1, 1], [0, 1]]]}))
    for arguments, wanted in [(["--help"], b"Laplace u"), (["solve", str(path), "-d", "2"], b"le \\u677f")]:
        environment = os.environ | {"PYTHONIOENCODING": encoding}
        assert wanted in subprocess.check_output([*COMMAND, *arguments], env=environment)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_no_error(unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    for arguments in ("--help", "solve square -d 2 --quiet"):
        environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
        done = subprocess.run(
            COMMAND + arguments.split(), stdout=writer, stderr=subprocess.PIPE, env=environment
        )
        assert (done.returncode, done.stderr) == (0, b"")
    os.close(writer)


def test_running_out_of_memory_is_one_line(tmp_path):
    """On Linux, by an address limit that is met before the libraries load or in the middle of the work."""
    arguments = f"solve square -d 2 --quiet --resolution 4000 --out {tmp_path / 'u.vtu'}".split()
    for megabytes in (200, 700) if sys.platform == "linux" else ():
        limits = (megabytes * 2**20,) * 2
        done = subprocess.run(
            COMMAND + arguments,
            capture_output=True,
            text=True,
            preexec_fn=lambda limits=limits: resource.setrlimit(resource.RLIMIT_AS, limits),
        )
        assert (done.returncode, done.stderr) == (3, f"qttfem: {memory.MESSAGE}\n")
    assert not list(tmp_path.iterdir())


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


GIGABYTE = 2**30
ROOMY_MACHINE = {
    "proc/self/status": "Name:\tpython\nVmRSS:\t 1000000 kB\n",
    "proc/meminfo": "MemAvailable: 8000000 kB\nSwapFree: 0 kB\n",
    "proc/self/cgroup": "4:memory:/job\n0::/job/step\n",
    "groups/job/step/memory.max": "max\n",
}
FULL_GROUP = {"groups/job/memory.max": f"{GIGABYTE}", "groups/job/memory.stat": f"anon {GIGABYTE - 1}"}
SWAP = {"proc/meminfo": "MemAvailable: 50000 kB\nSwapFree: 4000000 kB\n"}
MACHINES = {  # What differs from a roomy one, and whether memory is then nearly gone.
    "roomy": ({}, False),
    "full": ({"proc/meminfo": "MemAvailable: 50000 kB\nSwapFree: 0 kB\n"}, True),
    "full, with swap": (SWAP, False),
    "a full group around ours": (FULL_GROUP, True),
    "a full group that may not swap": (FULL_GROUP | SWAP | {"groups/job/memory.swap.max": "0"}, True),
    "a group full of cached files": (
        FULL_GROUP | {"groups/job/memory.stat": f"anon 9\nfile {GIGABYTE}"},
        False,
    ),
    "a full group of version 1": (
        {
            "groups/memory/job/memory.limit_in_bytes": f"{GIGABYTE}",
            "groups/memory/job/memory.stat": f"total_rss {GIGABYTE - 1}",
        },
        True,
    ),
    "filled by others": (FULL_GROUP | {"proc/self/status": "VmRSS: 90000 kB"}, False),
    "not Linux": ({"proc/self/status": ""}, False),
}


@pytest.mark.parametrize("name", MACHINES)
def test_the_watch_on_memory_reads_the_machine_and_its_containers(name, tmp_path, monkeypatch):
    changes, is_gone = MACHINES[name]
    write_files(tmp_path, ROOMY_MACHINE | changes)
    monkeypatch.setattr(memory, "PROC", tmp_path / "proc")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path / "groups")
    assert memory.is_nearly_gone() == is_gone


def test_the_watch_on_memory_ends_a_solve_in_one_line(tmp_path):
    write_files(tmp_path, ROOMY_MACHINE | MACHINES["full"][0])
    program = (
        "import pathlib, sys; from qttfem.cli import main; from qttfem.commands import memory; "
        "memory.PROC = pathlib.Path(sys.argv[1]); sys.exit(main(['solve', 'star', '--quiet']))"
    )
    done = subprocess.run([sys.executable, "-c", program, tmp_path / "proc"], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (3, "", f"qttfem: {memory.MESSAGE}\n")


def test_a_memory_error_behind_another_is_recognised(monkeypatch, capsys):
    def refuse(_):
        raise qttfem.InputError("the file cannot be read") from MemoryError()

    monkeypatch.setattr(job, "load_domain", refuse)
    assert main(["solve", "square"]) == 3
    assert "out of memory" in capsys.readouterr().err


def test_progress_appears_while_one_long_step_says_nothing(monkeypatch):
    lines, heard = [], threading.Event()

    def tell(text, end):
        lines.append(text)
        if "cutting" in text:
            heard.set()

    monkeypatch.setattr(monitor, "tell", tell)
    with monitor.Monitor(quiet=False).running() as watching:
        watching.milestone("read 4 corners")
        progress.note("cutting")
        assert heard.wait(30)
    assert [line.split("] ")[1] for line in lines] == ["read 4 corners\n", "cutting\n"]


@pytest.mark.filterwarnings("ignore:This is a fine mesh")
def test_a_large_job_is_announced_and_a_small_one_is_not():
    row = qttfem.Domain.from_patches([[(k, 0), (k + 1, 0), (k + 1, 1), (k, 1)] for k in range(300)])
    with pytest.warns(qttfem.Notice, match=r"300 patches will take roughly \d+ minutes and \d+ GB"):
        cost.announce(row, "stable", [8], None)
    heard = []
    with progress.listening(notices=heard.append):
        cost.announce(qttfem.load_domain("star"), "stable", range(2, 9), None)
    assert not heard


def test_skewed_patches_count_for_more_and_a_shortage_of_memory_is_named(monkeypatch):
    monkeypatch.setattr(memory, "left", lambda: 0.5e9)
    heard = []
    with progress.listening(notices=heard.append):
        for slant in (0, 9):
            row = [[(k, 0), (k + 1, 0), (k + 1 + slant, 1), (k + slant, 1)] for k in range(20)]
            cost.announce(qttfem.Domain.from_patches(row), "multilevel", [None], 1e-8)
        cost.announce(qttfem.load_domain("star"), "multilevel", [None], 1e-12)
    assert len(heard) == 1 and "only 0.5 GB is available" in heard[0]
