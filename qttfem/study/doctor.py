"""Which optional parts are there, and how to get the others."""

import importlib.util
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import cache

from qttfem.errors import InputError
from qttfem.processes.interpreters import dolfinx_python, ttpy_python


def doctor() -> str:
    """A line for each part. Each is really imported, by the interpreter that would use it."""
    lines = []
    for name, use, find, module, remedy in _PARTS:
        problem = _problem(find) or _import_problem(find(), module, remedy)
        lines.append(f"{'missing' if problem else 'ok':8}{name}: {use}")
        if problem:
            lines.append(f"{'':8}{problem}")
    return "\n".join(lines)


@cache
def missing(solver: str | None) -> str:
    """Why a study must skip `solver`, or "". One that is there but broken is not skipped: it fails."""
    if solver == "ttpy":
        return _problem(ttpy_python)
    if solver and solver.startswith("dolfinx"):
        return _problem(dolfinx_python) or _problem(_gmsh_python) or _problem(_compiler)
    return ""


def _gmsh_python() -> str:
    if not importlib.util.find_spec("gmsh"):
        raise InputError("gmsh is not available. Run `pip install gmsh`, or install conda's python-gmsh.")
    return sys.executable


def _compiler() -> str:
    if not any(map(shutil.which, ("cc", "gcc", "clang"))):
        raise InputError("DOLFINx needs a C compiler. On Debian, run `sudo apt-get install gcc libc6-dev`.")
    return sys.executable


def _problem(find: Callable[[], str]) -> str:
    try:
        find()
    except InputError as error:
        return str(error)
    return ""


def _import_problem(python: str, module: str, remedy: str) -> str:
    child = subprocess.run([python, "-c", f"import {module}"], capture_output=True, text=True)
    if child.returncode == 0:
        return ""
    last_line = (child.stderr.strip().splitlines() or [f"exit code {child.returncode}"])[-1]
    return f"It is installed but does not load ({last_line}). {remedy}"


_PARTS: list[tuple[str, str, Callable[[], str], str, str]] = [
    ("DOLFINx", "the reference solver", dolfinx_python, "mpi4py.MPI, dolfinx.fem.petsc", "Reinstall it."),
    ("gmsh", "meshes for DOLFINx", _gmsh_python, "gmsh", "On Debian it needs libglu1-mesa and libxft2."),
    ("C compiler", "compiles DOLFINx's forms", _compiler, "sys", ""),
    ("ttpy", "the solver that the paper used", ttpy_python, "tt.amen", "Run `bash setup/ttpy.sh` again."),
]
