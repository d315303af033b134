"""The words in the cells of the race's tables."""

import json
from typing import Any

from qttfem.study.scoring.race import ratio
from qttfem.study.wording import MISSING, duration, factor, number, spell

SHORTFALLS = {
    "stalled": "stalled",
    "diverged": "diverged",
    "timed-out": "ran out of time",
    "out-of-memory": "ran out of memory",
    "failed": "failed",
}
"""By status, what a run did that fell short."""


def describe(settings: str) -> str:
    """The JSON of a run's settings as words: "degree 2, vertices 16,000"."""
    values = {key: value for key, value in json.loads(settings or "{}").items() if value is not None}
    return ", ".join(f"{key.replace('_', ' ')} {_value(value)}" for key, value in values.items())


def _value(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{value:,}" if isinstance(value, int) else spell(value) if 0 < value < 0.01 else f"{value:g}"


def median_time(run: Any) -> str:
    """The median, and half the range of the repeats as a share of it."""
    half_range = ratio((run.cpu_seconds_max - run.cpu_seconds_min) / 2, run.cpu_seconds)
    return duration(run.cpu_seconds) + (f" ±{half_range:.0%}" if half_range > 0 else "")


def megabytes(size: float) -> str:
    return f"{number(size, ',.0f')} MB"


def costs(run: Any) -> str:
    return f"{median_time(run)}, {megabytes(run.peak_mb)}"


def winning_lead(winner: Any) -> str:
    if not winner.runner_up:
        return "no other solver got there"
    return f"{factor(winner.lead)} over {winner.runner_up}" + ", within the spread" * winner.close


def standing(duel: Any) -> str:
    return f"{faster_or_slower(duel.lead)} than {duel.other_label}" if duel.lead > 0 else "alone"


def faster_or_slower(lead: float) -> str:
    return f"{factor(lead)} faster" if lead >= 1 else f"{factor(1 / lead)} slower" if lead > 0 else MISSING
