"""Hashes of the package's code. As a rule's parameter, one makes Snakemake rerun it when the code changes."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def fingerprint(*parts: str, root: Path = PACKAGE) -> str:
    """Of the named files and folders under `root`. Comments, docstrings and layout do not count."""
    digest = hashlib.sha256()
    for part in parts:
        path = root / part
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            litter = "__pycache__" in file.parts or file.name.startswith((".", "#")) or file.name[-1] == "~"
            if not litter and not file.is_dir():
                contents = file.read_bytes()
                digest.update(str(file.relative_to(root)).encode())
                digest.update(_meaning(contents) if file.suffix == ".py" else contents)
    return digest.hexdigest()[:16]


@cache
def _meaning(source: bytes) -> bytes:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    return ast.dump(tree).encode()


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
