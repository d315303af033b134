"""NGSolve's hp elements: one high order, on a mesh that shrinks geometrically towards singular points."""

from __future__ import annotations

import importlib.util
from typing import TYPE_CHECKING, Any

from qttfem.errors import InputError
from qttfem.solvers._checks import judged, python_function, whole, with_defaults

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

FAMILY = "fem"
IMPORTS = ("ngsolve", "qttfem.solvers.with_ngsolve.method", "qttfem.solvers.meshes.slits")
DEFAULTS = {"order": 8, "size": None, "adapt": None, "cells": None}
SIZE = 0.25


def solve(problem: Domain, **settings: Any) -> dict[str, Any]:
    """Mesh and solve, on one thread.

    `order` is the polynomial degree, and sets the number of layers at each singular point. The first mesh
    has triangles no wider than `size`·√area, or `cells` × `cells` quadrangles on each patch. With `adapt`, an
    error estimator refines the triangles until there are that many unknowns.
    """
    from qttfem.solvers.with_ngsolve.method import run

    chosen = check(**settings)
    if reason := skip(problem, **chosen):
        raise InputError(reason)
    row = run(problem, chosen["order"], chosen["size"] or SIZE, chosen["adapt"], chosen["cells"])
    return judged(row, problem)


def check(**settings: Any) -> dict[str, Any]:
    chosen = with_defaults(settings, DEFAULTS)
    chosen["order"] = whole("order", chosen["order"], 1, 20)
    for name, most in (("adapt", 10**9), ("cells", 2**15)):
        if chosen[name] is not None:
            chosen[name] = whole(name, chosen[name], 1, most)
    size = chosen["size"]
    if size is not None and (type(size) not in (int, float) or not 1e-4 <= size <= 10):
        raise InputError(f"size: expected a number from 0.0001 to 10, found {size!r}")
    if chosen["cells"] and (size or chosen["adapt"]):
        raise InputError("cells gives a structured mesh, which takes neither size nor adapt; leave one out")
    return chosen


def label(adapt: int | None = None, cells: int | None = None, **_: Any) -> str:
    return "NGSolve adaptive" if adapt else "NGSolve structured" if cells else "NGSolve hp"


def skip(problem: Domain, cells: int | None = None, **_: Any) -> str | None:
    if cells and problem.bulges.any():
        return "a structured mesh needs straight sides; leave out the setting cells"
    return python_function(problem)


def missing() -> str | None:
    return (
        None
        if importlib.util.find_spec("ngsolve")
        else "NGSolve is not installed. Run `pip install ngsolve`."
    )


def memory_mb(
    order: int, size: float | None = None, adapt: int | None = None, cells: int | None = None
) -> float:
    """Roughly, for a few patches and corners. Eliminating a cell's inner unknowns keeps order⁴ numbers."""
    count = 3 * cells**2 if cells else 4 * (adapt or 0) / order**2 + 3 / (size or SIZE) ** 2 + 60 * order
    return 300 + count * (600 * order**2 + 10 * order**4) / 1e6
