"""One point's job: decide whether it can run, measure it, and write its record without losing a result."""

import json
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qttfem.solvers.interface import Solver
from qttfem.study.digests import digest
from qttfem.study.limits import Limits
from qttfem.study.measure import Run
from qttfem.study.points import Point
from qttfem.study.probes import probe, probe_eranks
from qttfem.study.records import earlier_record, write_record
from qttfem.study.resources import why_waiting


@dataclass(frozen=True)
class Job:
    point: Point
    solver: Solver | None
    """None for the points that need no solve."""
    code: str
    attempt: int
    cores: int
    limits: Limits
    domain_file: Path
    below: Path | None
    """In a ladder, the record of the rung below."""
    output: Path

    def record(self) -> dict[str, Any]:
        earlier, begun = earlier_record(self.output), time.time()
        inputs = {"point": json.loads(self.point.to_json()), "code": self.code, "domain": self._domain_hash}
        has_result = bool(earlier) and not earlier.get("unmeasured")
        carried = self._ladder_changed(earlier) and inputs.items() <= earlier.items()
        if has_result and carried:
            record = earlier
        elif reason := why_waiting(self.point, self.solver, self.cores):
            if has_result and earlier.get("domain") == self._domain_hash:
                record = earlier | {"waiting": True}
            else:
                superseded = earlier if has_result else earlier.get("superseded")
                record = inputs | _unmeasured(reason) | {"waiting": True, "superseded": superseded}
        elif self.below and (cause := _exhausted(earlier_record(self.below))):
            record = inputs | _unmeasured(f"a lower rung of its ladder {cause}") | {"exhausted": cause}
        else:
            record = inputs | {"measured": self._measure()}
        if self.solver:
            record["measured"] = self._identity(self.solver, record["measured"]) | record["measured"]
        now = time.time()
        job = {"attempt": self.attempt, "below": self._name_below, "carried": carried, "written": now}
        record = {"begun": begun, "ended": now} | record | job
        write_record(record, self.output)
        return record

    def _ladder_changed(self, earlier: dict[str, Any]) -> bool:
        """Whether a rung was added or removed further down, which starts this job but changes no result."""
        below = earlier_record(self.below) if self.below else {}
        passed_up = below.get("carried", False) and below["written"] > earlier.get("written", 0)
        return earlier.get("below") != self._name_below or passed_up

    @property
    def _name_below(self) -> str | None:
        return self.below.name if self.below else None

    @property
    def _domain_hash(self) -> str:
        return digest(self.domain_file.read_bytes())

    def _measure(self) -> dict[str, Any]:
        if self.solver:
            settings, cache = self.point.solver_settings, self.output.parents[1]
            run = Run(self.solver, settings, self.domain_file, cache, self.limits)
            return run.measure(self.point.repeats)
        if self.point.kind == "eranks":
            key, store = self.code + self._domain_hash, self.output.with_suffix(".ladder")
            return probe_eranks(self.point, self.domain_file, self.limits, key, store)
        return probe(self.point, self.domain_file, self.limits)

    def _identity(self, solver: Solver, measured: dict[str, Any]) -> dict[str, Any]:
        """Who ran. The worker gives the label if it got that far, which saves an import here."""
        identity = {"label": solver.name, "family": solver.name, "shipped": solver.shipped}
        with suppress(Exception, SystemExit):
            identity["family"] = str(solver.get("FAMILY", solver.name))
            identity["label"] = measured.get("label") or solver.label(self.point.solver_settings)
        return identity


def _unmeasured(reason: str) -> dict[str, Any]:
    return {"unmeasured": True, "measured": {"status": "skipped", "reason": reason}}


def _exhausted(record: dict[str, Any]) -> str:
    """What stopped this rung or one below it, if anything."""
    causes = {"timed-out": "timed out", "out-of-memory": "ran out of memory"}
    return causes.get(record.get("measured", {}).get("status"), record.get("exhausted", ""))
