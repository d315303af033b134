"""Which solvers there are, and how to get those that are missing."""

import ast
import sys
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from qttfem.processes.interpreters import import_failure
from qttfem.solvers.interface import Solver
from qttfem.solvers.registry import all_solvers, why_missing


def doctor() -> str:
    """A line for each solver. Its libraries are really imported, by the Python that would use them."""
    lines = []
    for solver in all_solvers().values():
        problem = why_missing(solver) or _why_broken(solver)
        state = "missing" if problem else "ok"
        lines.append(f"{state:8}{solver.name}: {_summary(solver)}")
        if problem:
            lines.append(f"{'':8}{problem}")
    return "\n".join(lines)


def _why_broken(solver: Solver) -> str | None:
    try:
        if failure := solver.ask("broken", {}):
            return str(failure)
        libraries = [name for name in solver.get("IMPORTS", ()) if not name.startswith("qttfem")]
        if solver.python() == sys.executable or solver.definitions is None:
            solver.module  # noqa: B018
        return import_failure(solver.python(), tuple(libraries))
    except (Exception, SystemExit) as error:
        return f"It does not load ({type(error).__name__}: {error})."


def _summary(solver: Solver) -> str:
    """The first line of its docstring, or else its file."""
    with suppress(SyntaxError, ValueError):
        if docstring := ast.get_docstring(ast.parse(Path(solver.file).read_bytes())):
            return docstring.splitlines()[0]
    return solver.file


def __getattr__(name: str) -> NoReturn:
    """The first thing that a Snakefile of version 0.1 imports, and this version lacks, is `missing`."""
    if name != "missing":
        raise AttributeError(name)
    from snakemake.exceptions import WorkflowError

    raise WorkflowError(
        "This folder's workflow is from qttfem 0.1. Run `qttfem init --upgrade .` in it. That keeps your "
        "studies, domains, results and edits."
    )
