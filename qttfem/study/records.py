"""The record that one measured job leaves: its point, when it ran, and what was measured."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from qttfem.errors import InputError
from qttfem.files import atomic

FORMAT = 1
SUCCESSES = ("converged", "done")


def write_record(record: dict[str, Any], path: Path) -> None:
    with atomic(path) as partial:
        partial.write_text(json.dumps({"format": FORMAT} | record))


def read_record(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(f"{path}: not a run record of format {FORMAT}. Delete it, and it is measured again.")
    return record


def delete_failed(paths: Iterable[Path]) -> int:
    """Delete the records of points that did not succeed, so that they are run again. Returns how many."""
    failed = [path for path in paths if read_record(path)["measured"]["status"] not in SUCCESSES]
    for path in failed:
        path.unlink()
    return len(failed)


def earlier_record(path: Path) -> dict[str, Any]:
    """The record of a point's last job. Empty if there is none, or it cannot be read."""
    try:
        return read_record(path)
    except (OSError, InputError):
        return {}


def attempt(path: Path, can_run: Callable[[], bool]) -> int:
    """A rule's parameter that changes just when a point has waited for its solver, and now has it.

    The solver's absence cannot be the parameter itself, or finished points would run again when it goes.
    """
    record = earlier_record(path)
    return record.get("attempt", 0) + (record.get("waiting", False) and can_run())
