"""What a user changed in a copy of version 0.1's workflow. `released.json` holds the originals' hashes."""

import io
import json
import re
import tokenize
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from qttfem.study.digests import digest


@cache
def released() -> dict[str, Any]:
    """`files`: the hash by path. `statements`: by the name of each top-level statement of the rules."""
    return json.loads(Path(__file__).with_name("released.json").read_text())


def text_of(file: Path) -> str:
    return file.read_text("utf-8-sig", "replace")


def is_unedited(file: Path, name: str) -> bool:
    """Line ends do not count, since editors and git change them unasked."""
    return released()["files"].get(name) == digest(text_of(file).strip())


def statements(text: str) -> list[tuple[str, str]]:
    """The name and text of each top-level statement of a Snakefile. A comment goes with what follows it."""
    starts, expecting = [], True
    with suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            if token.type == tokenize.NEWLINE:
                expecting = True
            elif expecting and token.string.strip() and token.start[1] == 0:
                starts.append(token.start[0] - 1)
                expecting = token.type == tokenize.COMMENT
    lines = text.splitlines(keepends=True)
    starts = [start for start in starts if start == 0 or not lines[start - 1].startswith(("#", "@"))]
    parts = [
        "".join(lines[start:end]).strip() for start, end in zip(starts, [*starts[1:], None], strict=False)
    ]
    return [(_name(part), part) for part in parts]


def meaning(statement: str) -> str:
    return digest(*_code_lines(statement))


@dataclass
class Edits:
    carried: list[str] = field(default_factory=list)
    """Statements that work beside today's rules."""
    resources: list[str] = field(default_factory=list)
    """As Snakemake's `set-resources` takes them."""
    left: list[str] = field(default_factory=list)
    """The names of our own statements that were changed, and that today's rules replace."""

    def add(self, text: str) -> None:
        for name, statement in statements(text):
            ours = released()["statements"].get(name)
            if ours == meaning(statement) or statement.startswith(('"', "'")):
                continue
            if not ours or name in ("onstart", "onsuccess"):
                self.carried.append(statement)
            elif name == "rule all":
                self.carried.append(statement.replace("rule all:", "rule all_and_mine:"))
            else:
                self.left.append(name)
                if name.startswith("rule "):
                    numbers = re.findall(r"(?m)^ +(mem_mb|runtime) *= *(\d+) *,? *(?:#.*)?$", statement)
                    self.resources += [f"{name.split()[1]}:{key}={number}" for key, number in numbers]


def _code_lines(statement: str) -> list[str]:
    return [line.rstrip() for line in statement.splitlines() if line.strip()[:1] not in ("", "#")]


def _name(statement: str) -> str:
    """Such as `rule all`, `def point_of` or `FIGURES`; for an import or an include, the whole line."""
    first = next(iter(_code_lines(statement)), "")
    named = re.match(r"(rule|def) +\w+|\w+(?= *=|:$)", first)
    return named[0] if named else first
