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
        record: dict[str, Any] = inputs | {"attempt": self.attempt, "below": self.below and self.below.name}
        has_result = bool(earlier) and not earlier.get("unmeasured")
        only_ladder_changed = earlier.get("below") != record["below"] and inputs.items() <= earlier.items()
        if has_result and only_ladder_changed:
            record = earlier | record
        elif reason := why_waiting(self.point, self.solver, self.cores):
            if has_result and earlier.get("domain") == self._domain_hash:
                record = earlier | {"attempt": self.attempt, "below": record["below"], "waiting": True}
            else:
                record |= self._unmeasured(reason) | {"waiting": True}
                record["superseded"] = earlier if has_result else earlier.get("superseded")
        elif self.below and (cause := _exhausted(earlier_record(self.below))):
            record |= self._unmeasured(f"a lower rung of its ladder {cause}") | {"exhausted": cause}
        else:
            record["measured"] = self._measure()
        if self.solver:
            record["measured"] = self._identity(self.solver, record["measured"]) | record["measured"]
        record = {"begun": begun, "ended": time.time()} | record
        write_record(record, self.output)
        return record

    @property
    def _domain_hash(self) -> str:
        return digest(self.domain_file.read_bytes())

    def _unmeasured(self, reason: str) -> dict[str, Any]:
        return {"unmeasured": True, "measured": {"status": "skipped", "reason": reason}}

    def _measure(self) -> dict[str, Any]:
        if self.solver:
            run = Run(
                self.solver, self.point.solver_settings, self.domain_file, self.output.parents[1], self.limits
            )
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


def _exhausted(record: dict[str, Any]) -> str:
    status = record.get("measured", {}).get("status")
    return {"timed-out": "timed out", "out-of-memory": "ran out of memory"}.get(
        status, record.get("exhausted", "")
    )
