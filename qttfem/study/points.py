"""A point of a study: one measured job. A block of a study file is the product of its lists."""

import itertools
import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from qttfem.errors import InputError

KINDS = ("solves", "references", "eranks", "assembly", "ordering")
EPS_RANGE = (1e-13, 0.1)
VERTICES_RANGE = (10, 100_000_000)
DEEPEST_ORDERING = 6

_SOLVE_DEFAULTS = {"solver": None, "quadrature": "midpoint", "glue": "all", "d": None, "eps": None}


@dataclass(frozen=True)
class Point:
    """`settings` hold one value for each key of the block; only for `eranks` is `eps` a list."""

    kind: str
    domain: str
    settings: dict[str, Any]
    time_limit: float = field(default=0, compare=False)

    @property
    def name(self) -> str:
        """Such as `paper-midpoint-all-d6-eps1e-08`. Python's `repr` spells each ε one way."""
        parts = [
            value if isinstance(value, str) else f"{key}{value!r}"
            for key, value in self.settings.items()
            if isinstance(value, str | int | float)
        ]
        return "-".join(parts)

    def to_json(self) -> str:
        """All that the result depends on, which the time limit is not."""
        return json.dumps({key: value for key, value in asdict(self).items() if key != "time_limit"})


def expand_block(kind: str, block: dict[str, Any]) -> Iterator[Point]:
    """The points of a block that has passed the schema and has its `domains` and `time_limit` filled in."""
    keys = {"solves": _SOLVE_DEFAULTS, "references": ("solver", "vertices"), "ordering": ("d",)}
    choices: dict[str, list[Any]] = {
        key: values(key, block[key]) if key in block else [_SOLVE_DEFAULTS[key]]
        for key in keys.get(kind, ("d", "eps"))
    }
    if "stable" in choices.get("solver", ()) and "sides" in choices["glue"]:
        raise InputError("solver stable always glues all; give `glue: sides` a block of its own")
    if kind == "ordering" and max(choices["d"], default=0) > DEEPEST_ORDERING:
        raise InputError(f"d must be at most {DEEPEST_ORDERING}, since row-by-row ranks grow as 2^d")
    if kind == "eranks" and choices["eps"]:
        choices["eps"] = [choices["eps"]]  # One assembly serves them all.
    for domain, *chosen in itertools.product(values("domains", block["domains"]), *choices.values()):
        yield Point(kind, domain, dict(zip(choices, chosen, strict=True)), float(block["time_limit"]))


def values(key: str, written: str | list[Any]) -> list[Any]:
    """The distinct values that one value, a range or a list of those stands for."""
    if isinstance(written, list):
        return list(dict.fromkeys(value for item in written for value in values(key, item)))
    return _READERS[key](written) if key in _READERS else [written]


def _levels(text: str) -> list[int]:
    ends = [int(end) for end in text.split("..")]
    return list(range(min(ends), max(ends) + 1))


def _tolerances(text: str) -> list[float]:
    powers = _levels(text.lower().replace("1e-", "")) if ".." in text else None
    return [_within("eps", float(eps), EPS_RANGE) for eps in [f"1e-{p}" for p in powers or ()] or [text]]


def _sizes(text: str) -> list[int]:
    return [round(_within("vertices", float(text), VERTICES_RANGE))]


def _within(key: str, value: float, limits: tuple[float, float]) -> float:
    if not limits[0] <= value <= limits[1]:
        raise InputError(f"{key} must be from {limits[0]:g} to {limits[1]:g}, not {value:g}")
    return value


_READERS: dict[str, Callable[[str], list[Any]]] = {"d": _levels, "eps": _tolerances, "vertices": _sizes}
