"""Hashes of code. As a rule's parameter, one makes Snakemake run the rule again when that code changes.

A hash covers a file and all that it reaches: the modules of its own package and of qttfem that it imports or
names in a string, and the files beside it that it names. Comments, docstrings and layout do not count.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from qttfem.solvers.interface import Solver

PACKAGE = Path(__file__).parents[1]
_LITTER = ("__pycache__/*", ".*", "#*", "*~")
_LONGEST_NAME = 100


def digest(*parts: str | bytes) -> str:
    encoded = (part.encode(errors="replace") if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(b"\0".join(encoded)).hexdigest()[:16]


def fingerprint(*parts: str, root: Path = PACKAGE) -> str:
    """Of the files `parts` of the package. A folder stands for all that it holds."""
    paths = [root / part for part in parts]
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
    return _hash(reached([file for file in files if not file.is_dir() and not any(map(file.match, _LITTER))]))


def file_code(file: Path) -> str:
    return _hash(reached([file]))


@cache
def solver_code(solver: Solver) -> str:
    """Of a solver's file, less the modules that it lists as `UNUSED`."""
    unused = (
        [_module_path(name, PACKAGE.parent) for name in solver.get("UNUSED", ())] if solver.shipped else []
    )
    return _hash(reached([Path(solver.file)], unused))


@cache
def job_code(name: str, without: tuple[str, ...] = ()) -> str:
    """Of one function of `jobs`, which imports what it needs itself. `without` are modules not to follow."""
    file = PACKAGE / "study/jobs.py"
    tree = ast.parse(file.read_bytes())
    (job,) = (node for node in tree.body if isinstance(node, ast.FunctionDef) and node.name == name)
    unused = [_module_path(module, PACKAGE.parent) for module in without]
    return digest(_meaning(job), _hash(reached(_named_files(job, file), unused)))


def reached(files: Iterable[Path], unused: Iterable[Path] = ()) -> set[Path]:
    """The `files` and all that they lead to, except through the modules and packages `unused`."""
    found, waiting, unused = set(), list(files), set(unused)
    while waiting:
        file = waiting.pop()
        if file not in found and unused.isdisjoint([file.with_suffix(""), *file.parents]):
            found.add(file)
            waiting += _read(file, file.read_bytes())[1]
    return found


def _hash(files: set[Path]) -> str:
    """Where the files lie does not count, so a folder can be moved."""
    return digest(*sorted(_read(file, file.read_bytes())[0] for file in files))


@cache
def _read(file: Path, contents: bytes) -> tuple[str, list[Path]]:
    """The hash of one file, and the files that it names."""
    try:
        tree = ast.parse(contents) if file.suffix == ".py" else None
    except (SyntaxError, ValueError):
        tree = None
    if tree is None:
        return digest(file.name, contents), []
    return digest(file.name, _meaning(tree)), list(_named_files(tree, file))


def _meaning(node: Any) -> str:
    """Like `ast.dump`, but the same in every Python, as the empty fields that new ones add are left out."""
    if isinstance(node, list):
        return ",".join(_meaning(item) for item in node if not _is_docstring(item))
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.AST):
        fields = ((name, getattr(node, name, None)) for name in node._fields)
        written = " ".join(f"{name}[{_meaning(value)}]" for name, value in fields if value)
        return f"{type(node).__name__}({written})"
    return str(node)


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _named_files(tree: ast.AST, file: Path) -> Iterator[Path]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _module_file(alias.name, file)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = _module_file(f"{node.module or ''}.{alias.name}", file, node.level)
                yield from inner or _module_file(node.module or "", file, node.level)
        elif isinstance(node, ast.Constant) and isinstance(text := node.value, str) and _is_name(text):
            if text.startswith("qttfem."):
                yield from _module_file(text, file)
            elif file.with_name(text).is_file():
                yield file.with_name(text)


def _is_name(text: str) -> bool:
    return len(text) < _LONGEST_NAME and "." in text.strip(".") and "/" not in text and text.isprintable()


def _module_file(name: str, importer: Path, level: int = 0) -> list[Path]:
    """The file of the module `name`, if it is qttfem's or lies in the importer's own package or folder."""
    if level:
        top = importer.parents[level - 1]
    elif name.partition(".")[0] == "qttfem":
        top = PACKAGE.parent
    elif importer.is_relative_to(PACKAGE):
        return []
    else:
        top = next(folder for folder in importer.parents if not (folder / "__init__.py").exists())
        if top != importer.parent and name.partition(".")[0] != importer.relative_to(top).parts[0]:
            return []
    path = _module_path(name, top)
    return [file for file in (path.with_name(f"{path.name}.py"), path / "__init__.py") if file.is_file()]


def _module_path(name: str, top: Path) -> Path:
    return top.joinpath(*name.split("."))
