"""Measuring a point of ours, or of ttpy on our system."""

import hashlib
import sys
from pathlib import Path
from typing import Any

from qttfem.processes.interpreters import with_threads
from qttfem.study.points import Point
from qttfem.study.records import read_record, write_record
from qttfem.study.supervise import Limits, supervise


def measure_qtt(point: Point, domain_file: Path, limits: Limits) -> dict[str, Any]:
    """Run the point in a fresh process, on one thread."""
    request = {"kind": point.kind, "domain_file": str(domain_file)} | point.settings
    command = [sys.executable, "-m", "qttfem.study.qtt_worker"]
    return supervise(command, request, limits, with_threads(1))


def measure_eranks(point: Point, domain_file: Path, limits: Limits, code: str, store: Path) -> dict[str, Any]:
    """One job covers a ladder of ε. `store` keeps its rungs, so that only new ones are computed."""
    key = code + hashlib.sha256(domain_file.read_bytes()).hexdigest()
    stored = read_record(store) if store.exists() else {}
    measured = stored["measured"] if stored.get("key") == key else {"ladder": []}
    known = measured["ladder"]
    if new := [eps for eps in point.settings["eps"] if all(eps != rung["eps"] for rung in known)]:
        measured = measure_qtt(
            Point(point.kind, point.domain, point.settings | {"eps": new}), domain_file, limits
        )
        measured["ladder"] = known + measured.get("ladder", [])
        if measured["status"] == "done":
            write_record({"key": key, "measured": measured}, store)
    return measured
