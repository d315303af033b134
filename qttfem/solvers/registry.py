"""Finding solvers: the user's files first, then this folder's, then those that installed packages offer."""

import importlib.util
import shutil
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from qttfem.errors import InputError
from qttfem.solvers.interface import Solver

ENTRY_POINTS = "qttfem.solvers"
USER_FOLDER = Path("config/solvers")


def all_solvers(folder: Path = USER_FOLDER) -> dict[str, Solver]:
    """By name. Where two share a name, the first that is found has it."""
    solvers: dict[str, Solver] = {}
    for solver in filter(_is_solver, _candidates(folder)):
        solvers.setdefault(solver.name, solver)
    return solvers


def find_solver(name: str, folder: Path = USER_FOLDER) -> Solver | None:
    named = (solver for solver in _candidates(folder) if solver.name == name)
    return next(filter(_is_solver, named), None)


@cache
def why_missing(solver: Solver) -> str:
    """Why it is not installed, or "". One that is there but broken is not missing: its runs fail."""
    try:
        if reason := solver.ask("missing", {}):
            return str(reason)
        if not shutil.which(python := solver.python()):
            return f"{solver.name} runs under {python}, which is not a program. Correct PYTHON in its file."
    except (InputError, ImportError) as error:
        return str(error)
    except (Exception, SystemExit):
        return ""
    return ""


def _candidates(folder: Path) -> Iterator[Solver]:
    for file in sorted(folder.glob("[!._]*.py")):
        yield Solver(file.stem, str(file.absolute()))
    for file in sorted(Path(__file__).parent.glob("[!._]*.py")):
        yield Solver(file.stem.replace("_", "-"), str(file), f"qttfem.solvers.{file.stem}")
    yield from _offered()


def _offered() -> Iterator[Solver]:
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        with suppress(ImportError):
            if (spec := importlib.util.find_spec(entry.module)) and spec.origin:
                yield Solver(entry.name, spec.origin, entry.module)


def _is_solver(solver: Solver) -> bool:
    """Other files are helpers. One that cannot be read counts, so that its runs show the error."""
    return solver.definitions is None or bool({"solve", "*"} & solver.definitions.keys())
