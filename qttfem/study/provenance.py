"""Where a study's numbers come from: code, configuration, libraries, machine and time."""

import json
import os
import platform
import re
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import numpy  # noqa: F401  # Loads the BLAS that threadpoolctl then finds.
from threadpoolctl import threadpool_info

from qttfem.files import atomic
from qttfem.io.text import decode
from qttfem.study.fingerprint import PACKAGE
from qttfem.study.records import read_record
from qttfem.study.resources import machine_memory_mb
from qttfem.study.study_file import read_study_file
from qttfem.study.tables import FORMAT

PACKAGES = ("qttfem", "numpy", "scipy", "pandas", "matplotlib", "snakemake", "gmsh", "memory-profiler")


def write_provenance(path: Path, study_file: Path, record_files: Sequence[Path]) -> None:
    records = [read_record(file) for file in record_files]
    spans = [(record["begun"], record["ended"]) for record in records]
    finished = max((end for _, end in spans), default=datetime.now(UTC).timestamp())
    provenance = {
        "format": FORMAT,
        "study": study_file.stem,
        "question": read_study_file(study_file).get("question", "").strip(),
        "configuration": decode(study_file.read_bytes()),
        "commit": _commit(),
        "versions": _versions(records),
        "blas": _blas(),
        "machine": _machine(),
        "jobs": len(records),
        "job_seconds": round(sum(end - start for start, end in spans), 1),
        "total_seconds": round(covered_seconds(spans), 1),
        "finished": f"{datetime.fromtimestamp(finished, UTC):%Y-%m-%d %H:%M}",
    }
    with atomic(path) as partial:
        partial.write_text(json.dumps(provenance, indent=2) + "\n")


def covered_seconds(spans: Sequence[tuple[float, float]]) -> float:
    """The length of the union of (start, end) spans, so that pauses between runs do not count."""
    total, reached = 0.0, float("-inf")
    for start, end in sorted(spans):
        total += max(0, end - max(start, reached))
        reached = max(reached, end)
    return total


def _commit() -> str | None:
    def git(*arguments: str) -> str:
        command = ["git", "-C", str(PACKAGE.parent), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    with suppress(OSError, subprocess.CalledProcessError):
        if (PACKAGE.parent / ".git").exists():
            changed = git("status", "--porcelain", "--untracked-files=no", "qttfem", "workflow", "Snakefile")
            return git("rev-parse", "HEAD") + ("-dirty" if changed else "")
    return None


def _versions(records: Sequence[dict[str, Any]]) -> dict[str, str]:
    """Ours as installed, and the rivals' as their own interpreters reported them."""
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    for record in records:
        for name, number in re.findall(r"(\w+) ([^,]+)", str(record["measured"].get("versions", ""))):
            versions.setdefault(name, number)
    return versions


def _blas() -> str:
    libraries = [library for library in threadpool_info() if library["user_api"] == "blas"]
    keys = ("internal_api", "version", "architecture")
    return "; ".join(" ".join(str(blas[key]) for key in keys if blas.get(key)) for blas in libraries)


def _machine() -> dict[str, Any]:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return {
        "system": f"{platform.system()} {platform.machine()}",
        "processor": model[1] if model else platform.machine(),
        "cores": len(os.sched_getaffinity(0)),
        "memory_mb": machine_memory_mb(),
    }
