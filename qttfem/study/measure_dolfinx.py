"""Measuring a DOLFINx point, with its forms compiled beforehand."""

from pathlib import Path
from typing import Any

from qttfem.baselines.interpreters import dolfinx_python, with_threads, worker_command
from qttfem.baselines.source_tree import source_tree
from qttfem.geometry import load_domain
from qttfem.study.supervise import Limits, supervise


def compile_forms(domain_file: Path, cache: Path) -> None:
    """Fill `cache` with every form that a run on this domain needs."""
    cache.mkdir(parents=True, exist_ok=True)
    if failure := _run({}, domain_file, cache, Limits()).get("reason"):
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
