"""Hashes of the package's code. As a rule's parameter, one makes Snakemake rerun it when the code changes."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_LITTER = ("__pycache__/*", ".*", "#*", "*~")


def fingerprint(*parts: str, without: tuple[str, ...] = (), root: Path = PACKAGE) -> str:
    """Of the files and folders `parts`, less the patterns `without`. Comments and docstrings do not count."""
    digest = hashlib.sha256()
    for part in parts:
        path = root / part
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if not file.is_dir() and not any(map(file.match, (*_LITTER, *without))):
                contents = file.read_bytes()
                digest.update(str(file.relative_to(root)).encode())
                digest.update(_meaning(contents) if file.suffix == ".py" else contents)
    return digest.hexdigest()[:16]


@cache
def _meaning(source: bytes) -> bytes:
    return ast.dump(_without_docstrings(ast.parse(source)), annotate_fields=False).encode()


def _without_docstrings(node: ast.AST) -> ast.AST:
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        node.body = [statement for statement in node.body if not _is_docstring(statement)]
        for statement in node.body:
            _without_docstrings(statement)
    return node


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
