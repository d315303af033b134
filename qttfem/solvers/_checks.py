"""Checks that the finite element rivals share: of their settings, their problems and their answers."""

from __future__ import annotations

import difflib
import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from qttfem.errors import InputError
from qttfem.solvers.meshes.labels import Labels

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain


def with_defaults(settings: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """The settings with their defaults, in the order of the defaults."""
    for name in sorted(settings.keys() - defaults.keys()):
        close = difflib.get_close_matches(name, defaults, n=1)
        remedy = f"did you mean {close[0]}?" if close else f"it takes {', '.join(defaults)}"
        raise InputError(f"this solver has no setting {name!r}; {remedy}")
    return defaults | settings


def whole(name: str, value: Any, least: int, most: int) -> int:
    """The value as an integer, which may be written like 1e4."""
    if type(value) not in (int, float) or not least <= value <= most or value != int(value):
        raise InputError(f"{name}: expected a whole number from {least} to {most:,}, found {value!r}")
    return int(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name}: expected {' or '.join(choices)}, found {value!r}")
    return value


def python_function(problem: Domain) -> str | None:
    """A reason to skip the problem if some of its data cannot be handed to another library."""
    for formula in Labels.of(problem).formulas:
        if formula.program is None:
            return f"the {formula.name} is a Python function, and this solver needs a formula"
    return None


def judged(row: dict[str, Any], problem: Domain) -> dict[str, Any]:
    """A run's columns, corrected where its energy means nothing. Its point values stay."""
    if not math.isfinite(row["energy"]):
        return row | {"status": "diverged", "reason": row.get("reason", "the computed energy is not finite")}
    if problem.jump is not None:
        reason = "the boundary values jump, so the energy is infinite"
        return row | {"energy": -math.inf, "status": "stalled", "reason": reason}
    return row
