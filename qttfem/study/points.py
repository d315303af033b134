"""A point of a study: one measured job."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from qttfem.study.digests import digest

SOLVES = ("solves", "references")
KINDS = (*SOLVES, "eranks", "assembly", "ordering")
LONGEST_NAME = 120
_BARE = ("solver", "quadrature", "glue")


@dataclass(frozen=True)
class Point:
    """`settings` hold one value for each key of the block; only for `eranks` is `eps` a list."""

    kind: str
    domain: str
    settings: dict[str, Any]
    repeats: int = 1
    time_limit: float = field(default=0, compare=False)
    below: str = field(default="", compare=False)
    """In a ladder, the name of the point one rung down."""

    @property
    def name(self) -> str:
        """Such as `paper-midpoint-all-d6-eps1e-08`. Where that is unfit for a file, it ends in a hash."""
        written = {key: value for key, value in self.settings.items() if isinstance(value, str | int | float)}
        name = "-".join(_spelt(key, value) for key, value in written.items())
        words = [value for key, value in written.items() if isinstance(value, str) and key != "solver"]
        is_plain = all(re.fullmatch(r"[a-z][a-z0-9_]*", word) for word in words)
        is_plain &= not any(key[-1].isdigit() for key in written)
        safe = re.sub(r"[^A-Za-z0-9_.=+-]", "_", name)[:LONGEST_NAME]
        return name if is_plain and safe == name else f"{safe}-{digest(json.dumps(written))[:8]}"

    @property
    def solves(self) -> bool:
        return self.kind in SOLVES

    @property
    def solver_settings(self) -> dict[str, Any]:
        return {key: value for key, value in self.settings.items() if key != "solver"}

    @property
    def threads(self) -> int:
        return self.settings.get("threads", 1)

    def to_json(self) -> str:
        """All that the result depends on, which the time limit and the ladder are not."""
        described = {"kind": self.kind, "domain": self.domain, "settings": self.settings}
        return json.dumps(described | ({"repeats": self.repeats} if self.repeats > 1 else {}))


def _spelt(key: str, value: str | float) -> str:
    """Python's `repr` spells each number one way."""
    if isinstance(value, str):
        return value if key in _BARE else f"{key}={value}"
    return f"{key}{value!r}"
