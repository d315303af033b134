"""A process measuring itself. Standard library only, since the rivals' interpreters import it too."""

from __future__ import annotations

import ctypes
import json
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


def memory_mb(field: str = "VmRSS") -> float:
    """Resident memory now, or with `VmHWM` at its peak.

    `ru_maxrss` may be inherited from the parent, so it serves only where the kernel lacks the field (gVisor).
    """
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def cpu_seconds() -> float:
    """Of this process and the children that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def forget_peak() -> None:
    """Hand freed memory back to the system, and restart `VmHWM` from what is left."""
    with suppress(AttributeError):  # Only glibc has it.
        ctypes.CDLL(None).malloc_trim(0)
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def end_with_parent() -> None:
    """Have Linux kill this process when its parent ends, so that no interruption leaves a solve running."""
    set_parent_death_signal, sigkill = 1, 9
    with suppress(AttributeError):  # Other systems lack it.
        ctypes.CDLL(None).prctl(set_parent_death_signal, sigkill)


@contextmanager
def timed(record: dict[str, Any], prefix: str = "") -> Iterator[None]:
    """Put the block's times in `record`, under `prefix` + `cpu_seconds` and `wall_seconds`."""
    cpu, wall = cpu_seconds(), time.perf_counter()
    yield
    record[f"{prefix}cpu_seconds"] = cpu_seconds() - cpu
    record[f"{prefix}wall_seconds"] = time.perf_counter() - wall


def read_request() -> dict[str, Any]:
    """What a worker is to do. Its one argument is a folder that it shares with its parent."""
    end_with_parent()
    return json.loads(Path(sys.argv[1], "request.json").read_text())


def report(**fields: Any) -> None:
    """Tell the parent what is known so far; it keeps that even if this process is killed later."""
    with Path(sys.argv[1], "report.jsonl").open("a") as stream:
        stream.write(json.dumps(fields) + "\n")


def report_start(**fields: Any) -> None:
    """Tell the parent that the timed work begins now."""
    report(start_time=time.time(), start_cpu=cpu_seconds(), **fields)


def read_reports(folder: Path) -> dict[str, Any]:
    """Everything that a worker reported in `folder`, merged. A line that was cut short is dropped."""
    path = folder / "report.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return {key: value for line in lines for key, value in json.loads(line).items()}


def versions(*modules: Any) -> str:
    """Such as "python 3.12.1, numpy 2.1.0"."""
    named = [
        f"{module.__name__} {module.__version__}" for module in modules if hasattr(module, "__version__")
    ]
    return ", ".join([f"python {sys.version.split()[0]}", *named])
