"""From what a solver returns to the plain values of a row. Other Pythons import this too."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

STATUSES = ("converged", "stalled", "diverged", "timed-out", "out-of-memory", "skipped", "failed")
SAMPLED_PATCHES = 8
MOST_COLUMNS = 100
LONGEST_TEXT = 1000
_MEASURES = ("energy", "cpu_seconds", "wall_seconds", "peak_mb", "import_mb", "error_estimate")
_OURS = ("family", "shipped", "cpu_times", "wall_times", "start_time", "stop_time", "start_cpu")
"""What only the study can say. A solver's columns of these names are dropped."""


def sample_points(problem: Any) -> list[list[float]]:
    """Where point values are compared: the middles of a few patches, spread over the domain."""
    stride = math.ceil(len(problem.maps) / SAMPLED_PATCHES)
    middle = np.array([0.5])
    return [patch.position(middle, middle).ravel().tolist() for patch in problem.maps[::stride]]


def checked_answer(answer: Any, points: list[list[float]]) -> dict[str, Any]:
    """The columns of a solver's mapping, with its function `u` replaced by the values at `points`."""
    if not isinstance(answer, Mapping):
        raise TypeError(f"solve must return a mapping with energy and unknowns, not {type(answer).__name__}")
    row: dict[str, Any] = {"status": "converged"}
    row |= plain_columns({key: answer[key] for key in answer if key != "u"})
    if row["status"] not in STATUSES:
        raise ValueError(f"the status must be one of {', '.join(STATUSES)}, not {row['status']!r}")
    required = ("energy", "unknowns") if row["status"] == "converged" else ()
    for key in (*required, *(key for key in _MEASURES if key in row)):
        if isinstance(row.get(key), (str, bool, type(None))):
            raise TypeError(f"solve must return a number as {key}, not {row.get(key)!r}")
    if required and not math.isfinite(row["energy"]):
        row |= {"status": "diverged", "reason": "the energy is not finite"}
    row = {key: value for key, value in row.items() if key not in _OURS}
    if answer.get("u") is not None and row["status"] in ("converged", "stalled"):
        row["point_values"] = _values(answer["u"], points)
    return row


def plain_columns(columns: Mapping[Any, Any]) -> dict[str, Any]:
    """Numbers, text and truth values as JSON holds them. A column whose value is None is left out."""
    if len(columns) > MOST_COLUMNS:
        raise ValueError(f"a solver may return at most {MOST_COLUMNS} columns")
    for name in columns:
        if not re.fullmatch(r"[A-Za-z]\w{0,59}", str(name)):
            raise ValueError(f"a column's name must be up to 60 letters, digits or _, not {name!r}")
    return {name: _plain(name, value) for name, value in columns.items() if value is not None}


def _plain(name: str, value: Any) -> Any:
    if getattr(value, "size", None) == 1:  # NumPy's scalars, and arrays of one entry.
        value = value.item()
    if isinstance(value, str):
        return value[:LONGEST_TEXT]
    if isinstance(value, int):
        return value
    if isinstance(value, numbers.Real):
        return float(value)
    raise TypeError(f"the column {name} must be a real number or text, not {type(value).__name__}")


def _values(u: Any, points: list[list[float]]) -> list[float]:
    values = np.ravel(np.asarray(u(np.array(points)), dtype=float))
    if len(values) != len(points):
        raise ValueError(f"u must give one value for each of the points (n, 2), not {len(values)} values")
    return values.tolist()
