"""How long the rest of a run will take."""

import csv
import json
import os
import statistics
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from qttfem.study.records import earlier_record

PLAN_VARIABLE = "QTTFEM_PLAN"
START_SECONDS = 0.7
"""What a point's job takes beyond its solve."""
OTHER_JOB_SECONDS = 2
RECENT = 10


def write_plan(study: str, records: Iterable[Path], cores: int) -> None:
    """For the progress line, if there is one: how long each point to be measured took before, where known."""
    if path := os.environ.get(PLAN_VARIABLE):
        published, expected = _published_seconds(Path("results/published", study, "runs.csv")), {}
        for file in records:
            domain, kind, record = file.parents[1].name, file.parent.name, earlier_record(file)
            before = record["ended"] - record["begun"] if record and not record.get("unmeasured") else None
            expected[f"{domain}, {kind}, {file.stem}"] = before or published.get(f"{domain}/{file.stem}")
        Path(path).write_text(json.dumps({"expected": expected, "cores": cores}))


@dataclass
class Forecast:
    """Known times are scaled by how this run compares so far. The others are taken to be like the latest."""

    expected: dict[str, float | None] = field(default_factory=dict)
    """Seconds for each point that has not finished."""
    cores: int = 1
    started: dict[str, float] = field(default_factory=dict)
    finished: list[tuple[float | None, float]] = field(default_factory=list)
    """Expected and real seconds."""

    def finish(self, point: str, now: float) -> None:
        self.finished.append((self.expected.pop(point, None), now - self.started.pop(point)))

    def seconds_left(self, jobs_left: int, now: float) -> float | None:
        """None while there is nothing to go by."""
        known = [(before, real) for before, real in self.finished if before]
        pace = sum(real for _, real in known) / sum(before for before, _ in known) if known else 1
        samples = [real for _, real in self.finished[-RECENT:]] or list(filter(None, self.expected.values()))
        if self.expected and not samples:
            return None
        typical = statistics.median(samples) if samples else 0
        left = [
            max(START_SECONDS, (pace * before if before else typical) - (now - self.started.get(point, now)))
            for point, before in self.expected.items()
        ]
        others = OTHER_JOB_SECONDS * max(0, jobs_left - len(left))
        return max([sum(left) / self.cores, *left]) + others / self.cores


def _published_seconds(table: Path) -> dict[str, float]:
    with suppress(OSError, KeyError, ValueError, csv.Error), table.open(encoding="utf-8", newline="") as file:
        return {
            row["run"]: (START_SECONDS + float(row["wall_seconds"] or 0)) * float(row.get("repeats") or 1)
            for row in csv.DictReader(file)
        }
    return {}
