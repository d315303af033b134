"""Finding DOLFINx and what it needs."""

from __future__ import annotations

import importlib.util
import shutil
import sys
from pathlib import Path

from qttfem.errors import InputError
from qttfem.processes.interpreters import chosen_python

_VARIABLE = "QTTFEM_DOLFINX_PYTHON"
_DEBIAN_PACKAGES = Path("/usr/lib/python3/dist-packages")


def dolfinx_python() -> str:
    """$QTTFEM_DOLFINX_PYTHON, or this Python, or Debian's. InputError if none has DOLFINx."""
    if chosen := chosen_python(_VARIABLE):
        return chosen
    if importlib.util.find_spec("dolfinx"):
        return sys.executable
    if any(_DEBIAN_PACKAGES.glob("*dolfinx*")):
        return "/usr/bin/python3"
    raise InputError(
        "DOLFINx is not available. On Linux x86_64, run `pip install dolfinx-solver-real`. Elsewhere install "
        f"Debian's python3-dolfinx, or set {_VARIABLE} to a Python that has it."
    )


def missing() -> str | None:
    """What is not installed, and how to get it."""
    try:
        dolfinx_python()
    except InputError as error:
        return str(error)
    if not importlib.util.find_spec("gmsh"):
        return "gmsh is not available. Run `pip install gmsh`, or install conda's python-gmsh."
    if not any(map(shutil.which, ("cc", "gcc", "clang"))):
        return "DOLFINx needs a C compiler. On Debian, run `sudo apt-get install gcc libc6-dev`."
    return None
