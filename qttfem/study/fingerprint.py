"""Hashes of code. As a rule's parameter, one makes Snakemake run the rule again when that code changes.

A hash covers a file and all that it reaches: the modules of its own package and of qttfem that it imports or
names in a string, and the files beside it that it names. Comments, docstrings and layout do not count.
"""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from qttfem.solvers.interface import Solver
from qttfem.study.digests import Summary, digest, store_summaries, summarise, summarise_source

PACKAGE = Path(__file__).parents[1]
OUTPUT_MODULES = (PACKAGE / "io/drawing", PACKAGE / "io/export")
"""A solution can draw and export itself, which no measured run asks of it. As module names, they would be
reached from this file."""
_LITTER = ("__pycache__/*", ".*", "#*", "*~")


def fingerprint(*parts: str, root: Path = PACKAGE) -> str:
    """Of the files `parts` of the package. A folder stands for all that it holds."""
    paths = [root / part for part in parts]
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
    return _hash(reached([file for file in files if not file.is_dir() and not any(map(file.match, _LITTER))]))


def file_code(file: Path) -> str:
    return _hash(reached([file]))


@cache
def solver_code(solver: Solver) -> str:
    """Of a solver's file, less the `OUTPUT_MODULES` and those that a shipped one lists as `UNUSED`."""
    unused = solver.get("UNUSED", ()) if solver.shipped else ()
    return _hash(reached([Path(solver.file)], [*OUTPUT_MODULES, *map(_own_path, unused)]))


@cache
def job_code(name: str, without: tuple[str, ...] = ()) -> str:
    """Of one function of `jobs`, which imports what it needs itself. `without` are modules not to follow."""
    file = PACKAGE / "study/jobs.py"
    tree = ast.parse(file.read_bytes())
    (job,) = (node for node in tree.body if isinstance(node, ast.FunctionDef) and node.name == name)
    summary = summarise(job)
    return digest(summary.meaning, _hash(reached(_named_files(summary, file), map(_own_path, without))))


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
    store_summaries()
    return digest(*sorted(_read(file, file.read_bytes())[0] for file in files))


@cache
def _read(file: Path, contents: bytes) -> tuple[str, list[Path]]:
    """The hash of one file, and the files that it names."""
    if file.suffix != ".py":
        return digest(file.name, contents), []
    summary = summarise_source(contents)
    return digest(file.name, summary.meaning), list(_named_files(summary, file))


def _named_files(summary: Summary, file: Path) -> Iterator[Path]:
    for level, module, name in summary.imports:
        submodule = _module_file(f"{module}.{name}", file.parent, level) if name else []
        yield from submodule or _module_file(module, file.parent, level)
    for text in summary.strings:
        if text.startswith("qttfem."):
            yield from _module_file(text, file.parent)
        elif file.with_name(text).is_file():
            yield file.with_name(text)


@cache
def _module_file(name: str, home: Path, level: int = 0) -> list[Path]:
    """The file of a module imported from the folder `home`, if it is qttfem's or of that folder's package."""
    outermost = name.partition(".")[0]
    if level:
        top = (home, *home.parents)[level - 1]
    elif outermost == "qttfem":
        top = PACKAGE.parent
    else:
        top = next(folder for folder in (home, *home.parents) if not (folder / "__init__.py").exists())
        if top != home and outermost != home.relative_to(top).parts[0]:
            return []
    path = _module_path(name, top)
    return [file for file in (path.with_name(f"{path.name}.py"), path / "__init__.py") if file.is_file()]


def _own_path(name: str) -> Path:
    return _module_path(name, PACKAGE.parent)


def _module_path(name: str, top: Path) -> Path:
    return top.joinpath(*name.split("."))
