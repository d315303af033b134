"""Other Pythons: finding ttpy's, and the environment in which a worker starts."""

from __future__ import annotations

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

from qttfem.errors import InputError

_CHECKOUT = Path(__file__).parents[2]


def ttpy_python() -> str:
    """$QTTFEM_TTPY_PYTHON, or that of `.venv-ttpy` here or in the checkout. InputError if there is none."""
    if chosen := chosen_python("QTTFEM_TTPY_PYTHON"):
        return chosen
    cause = "its environment has not been built"
    for home in (_CHECKOUT / ".venv-ttpy", Path.cwd() / ".venv-ttpy"):
        if (home / "built-from").exists() and (home / "bin/python").exists():
            return str(home / "bin/python")
        if (home / "skipped.txt").exists():
            cause = (home / "skipped.txt").read_text().strip()
    raise InputError(
        f"ttpy is not available: {cause}. Run `bash setup/ttpy.sh` in a checkout or in a folder made by "
        "`qttfem init`, or set QTTFEM_TTPY_PYTHON to a Python that has it."
    )


def with_threads(threads: int) -> dict[str, str]:
    """A worker's environment: ours, with every BLAS held to `threads`.

    Under `srun`, MPI would find the launcher's variables but not the descriptors that they name, and abort.
    """
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("PMI_", "PMIX_"))}
    return kept | dict.fromkeys(names, str(threads))


@cache
def import_failure(python: str, modules: tuple[str, ...]) -> str | None:
    """What goes wrong when `python` imports `modules`, as a sentence."""
    code = f"import {', '.join(['sys', *modules])}"
    child = subprocess.run([python, "-c", code], capture_output=True, text=True, errors="replace")
    last_line = (child.stderr.strip().splitlines() or [f"exit code {child.returncode}"])[-1]
    return f"It does not load ({last_line})." if child.returncode else None


def chosen_python(variable: str) -> str | None:
    """The Python that an environment variable names, if it is set."""
    python = os.environ.get(variable)
    if python and not shutil.which(python):
        raise InputError(f"{variable} does not name a program. Point it at a Python, or unset it.")
    return python
