"""What one Python file means, as a hash, and which other files it names.

Every start of Snakemake asks this of most of the package, so the answers are kept in Snakemake's own folder.
"""

import ast
import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from qttfem.files import atomic

STORE = Path(".snakemake/qttfem-code.json")
MOST_STORED = 2000
_LONGEST_NAME = 100


class Summary(NamedTuple):
    meaning: str
    imports: list[tuple[int, str, str]]
    """The level, module and name of each `from module import name`. For `import module` the name is empty."""
    strings: list[str]
    """Those that could name a file or a module."""


def digest(*parts: str | bytes) -> str:
    encoded = (part.encode(errors="replace") if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(b"\0".join(encoded)).hexdigest()[:16]


def summarise_source(source: bytes) -> Summary:
    """A file that is not valid Python means its bytes."""
    known, key = _stored(), digest(source, _own_source())
    if key not in known:
        try:
            known[key] = summarise(ast.parse(source))
        except (SyntaxError, ValueError, RecursionError):
            known[key] = Summary(digest(source), [], [])
    return Summary(*known[key])


def summarise(tree: ast.AST) -> Summary:
    nodes = list(ast.walk(tree))
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    return Summary(digest(_meaning(tree)), list(_imports(nodes)), list(filter(_could_be_a_name, texts)))


def store_summaries() -> None:
    """Keep the new ones, if this is a workflow's folder."""
    if any(isinstance(summary, Summary) for summary in _stored().values()):
        with suppress(OSError), atomic(STORE) as partial:
            partial.write_text(json.dumps(dict(list(_stored().items())[-MOST_STORED:])))
        _stored().update({key: list(summary) for key, summary in _stored().items()})


@cache
def _stored() -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return json.loads(STORE.read_bytes())
    return {}


@cache
def _own_source() -> str:
    return digest(Path(__file__).read_bytes())


def _meaning(node: Any) -> str:
    """Like `ast.dump`, but the same in every Python, as the empty fields that new ones add are left out."""
    if isinstance(node, list):
        return ",".join(_meaning(item) for item in node if not _is_docstring(item))
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.AST):
        fields = ((name, getattr(node, name, None)) for name in node._fields)
        written = " ".join(f"{name}[{text}]" for name, value in fields if value and (text := _meaning(value)))
        return f"{type(node).__name__}({written})"
    return str(node)


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _imports(nodes: list[ast.AST]) -> Iterator[tuple[int, str, str]]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from ((0, alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.level, node.module or "", alias.name) for alias in node.names)


def _could_be_a_name(text: str) -> bool:
    return len(text) < _LONGEST_NAME and "." in text.strip(".") and "/" not in text and text.isprintable()
