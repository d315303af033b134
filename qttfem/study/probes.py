"""Measuring the points that need no solve: eranks, assembly and ordering."""

import sys
from pathlib import Path
from typing import Any

from qttfem.processes.interpreters import with_threads
from qttfem.study.limits import Limits
from qttfem.study.points import Point
from qttfem.study.records import read_record, write_record
from qttfem.study.supervise import supervise


def probe(point: Point, domain_file: Path, limits: Limits) -> dict[str, Any]:
    """Run the point in a fresh process, on one thread."""
    request = {"kind": point.kind, "domain_file": str(domain_file)} | point.settings
    return supervise([sys.executable, "-m", "qttfem.study.probe_worker"], request, limits, with_threads(1))


def probe_eranks(point: Point, domain_file: Path, limits: Limits, key: str, store: Path) -> dict[str, Any]:
    """One job covers a list of ε. While `key` stays, `store` saves computing the known ones again."""
    stored = read_record(store) if store.exists() else {}
    measured = stored["measured"] if stored.get("key") == key else {"ladder": []}
    known = measured["ladder"]
    if new := [eps for eps in point.settings["eps"] if all(eps != rung["eps"] for rung in known)]:
        measured = probe(Point(point.kind, point.domain, point.settings | {"eps": new}), domain_file, limits)
        measured["ladder"] = known + measured.get("ladder", [])
        if measured["status"] == "done":
            write_record({"key": key, "measured": measured}, store)
    return measured
