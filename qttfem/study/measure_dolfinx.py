"""Measuring a DOLFINx point, with its forms compiled beforehand."""

import sys
from pathlib import Path
from typing import Any

from qttfem.io.domains import load_domain
from qttfem.processes.interpreters import dolfinx_python, with_threads, worker_command
from qttfem.solvers.source_tree import source_tree
from qttfem.study.supervise import Limits, supervise


def compile_forms(domain_file: Path, cache: Path) -> None:
    """Fill `cache` with every form that a run on this domain needs."""
    cache.mkdir(parents=True, exist_ok=True)
    # The older UFL of another interpreter hashes a form by what its process compiled before. So each degree
    # gets a process, and then a second one, which finds the cache as a measured run will.
    for degree in (1, 2) if dolfinx_python() == sys.executable else (1, 1, 2, 2):
        if failure := _run({"degree": degree}, domain_file, cache, Limits()).get("reason"):
            raise RuntimeError(f"could not compile the forms: {failure}")


def measure_dolfinx(
    solver: str, domain_file: Path, mesh: Path, cache: Path, limits: Limits
) -> dict[str, Any]:
    """Run the point in a fresh process, on one thread."""
    return _run({"solver": solver, "mesh_file": str(mesh)}, domain_file, cache, limits)


def _run(request: dict[str, Any], domain_file: Path, cache: Path, limits: Limits) -> dict[str, Any]:
    request = request | {"source": source_tree(load_domain(domain_file))}
    environment = with_threads(1) | {"XDG_CACHE_HOME": str(cache.resolve())}
    return supervise(worker_command(dolfinx_python(), "dolfinx_worker"), request, limits, environment)
