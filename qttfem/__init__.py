"""Elliptic problems in the plane, solved in quantized tensor trains.

The names in `__all__` are the public interface; docs/usage.md describes them. They load on first use, so that
the workflow's many small processes do not pay for SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qttfem.api.solution import Solution, load_solution
    from qttfem.api.solve import solve
    from qttfem.errors import InputError
    from qttfem.io.domains import load_domain, save_domain
    from qttfem.problem.domain import Domain
    from qttfem.progress import Notice

__all__ = [
    "Domain",
    "InputError",
    "Notice",
    "Solution",
    "load_domain",
    "load_solution",
    "save_domain",
    "solve",
]

_HOMES = {
    "Domain": "problem.domain",
    "InputError": "errors",
    "Notice": "progress",
    "Solution": "api.solution",
    "load_domain": "io.domains",
    "load_solution": "api.solution",
    "save_domain": "io.domains",
    "solve": "api.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'qttfem' has no attribute {name!r}")
    return getattr(import_module(f"qttfem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
