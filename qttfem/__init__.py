"""Poisson problems on polygons, solved in quantized tensor trains.

The names in `__all__` are the public interface; docs/usage.md describes them. They load on first use, so that
the workflow's many small processes do not pay for SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qttfem.errors import InputError
    from qttfem.fem.solution import Solution
    from qttfem.fem.solve import solve
    from qttfem.fem.storage import load_solution
    from qttfem.geometry import Domain, load_domain, save_domain

__all__ = ["Domain", "InputError", "Solution", "load_domain", "load_solution", "save_domain", "solve"]

_HOMES = {
    "Domain": "geometry",
    "InputError": "errors",
    "Solution": "fem.solution",
    "load_domain": "geometry",
    "load_solution": "fem.storage",
    "save_domain": "geometry",
    "solve": "fem.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'qttfem' has no attribute {name!r}")
    return getattr(import_module(f"qttfem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
