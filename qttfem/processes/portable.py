"""A problem as plain data, and a stand-in for `Domain` made from it, for a solver under another Python.

The stand-in has the attributes of a `Domain` that describe the problem. It needs only NumPy and Python 3.9.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np

from qttfem.problem.foreign import build
from qttfem.problem.operations import OPERATIONS

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain
    from qttfem.problem.formula import Formula


@dataclass(frozen=True)
class PlainFormula:
    """Stands in for a `Formula`."""

    text: str
    program: tuple[Any, ...]

    @property
    def constant(self) -> float | None:
        """The value, if the formula has neither x nor y."""
        return self.program[-1] if isinstance(self.program[-1], float) else None

    def evaluate(self, x: Any, y: Any, functions: Mapping[str, Callable[..., Any]]) -> Any:
        """Build the formula from another library's x, y, arithmetic and `functions`."""
        with np.errstate(all="ignore"):
            return build(self.program, x, y, functions)

    def __call__(self, x: Any, y: Any) -> np.ndarray:
        """The values at points, in the shape to which x and y broadcast."""
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        return np.array(np.broadcast_to(self.evaluate(x, y, OPERATIONS), x.shape), dtype=float)


def to_plain(domain: Domain) -> dict[str, Any]:
    """Data fit for JSON. A Python function cannot be sent, and raises InputError."""
    formulas: dict[int, tuple[int, Formula]] = {}

    def places(*given: Formula | None) -> list[int | None]:
        """Each formula is listed once, and named by its place in that list."""
        return [None if f is None else formulas.setdefault(id(f), (len(formulas), f))[0] for f in given]

    data = {
        "name": domain.name,
        "area": domain.area,
        "patches": domain.patches.tolist(),
        "bulges": domain.bulges.tolist(),
        "rings": [ring.tolist() for ring in domain.rings],
        "vertex": domain.topology.vertex.tolist(),
        "neighbour": list(domain.topology.neighbour.items()),
        "source_and_exact": places(domain.source, domain.exact),
        "materials": [places(*m.coefficient, m.reaction, m.source) for m in domain.materials],
        "conditions": [[side, places(c.value, c.flux, c.transfer)] for side, c in domain.conditions.items()],
        "beyond_poisson": domain.beyond_poisson,
        "floating": bool(domain.floating),
        "jump": None if domain.jump is None else [float(value) for value in domain.jump],
    }
    return data | {"formulas": [[f.text, f.steps("sent to another Python")] for _, f in formulas.values()]}


def from_plain(data: Mapping[str, Any]) -> Any:
    """The stand-in for the domain that `to_plain` described."""
    listed = [
        PlainFormula(text, tuple(tuple(step) if isinstance(step, list) else step for step in program))
        for text, program in data["formulas"]
    ]

    def formulas(places: list[int | None]) -> list[PlainFormula | None]:
        return [None if place is None else listed[place] for place in places]

    source, exact = formulas(data["source_and_exact"])
    return SimpleNamespace(
        **{key: data[key] for key in ("name", "area", "beyond_poisson", "floating", "jump")},
        patches=np.array(data["patches"]),
        bulges=np.array(data["bulges"]),
        rings=tuple(np.array(ring) for ring in data["rings"]),
        topology=SimpleNamespace(
            vertex=np.array(data["vertex"]),
            neighbour={tuple(side): tuple(other) for side, other in data["neighbour"]},
        ),
        source=source,
        exact=exact,
        materials=tuple(_material(*formulas(places)) for places in data["materials"]),
        conditions={tuple(side): _condition(*formulas(places)) for side, places in data["conditions"]},
    )


def _material(a11: Any, a12: Any, a22: Any, reaction: Any, source: Any) -> SimpleNamespace:
    return SimpleNamespace(coefficient=(a11, a12, a22), reaction=reaction, source=source)


def _condition(value: Any, flux: Any, transfer: Any) -> SimpleNamespace:
    return SimpleNamespace(value=value, flux=flux, transfer=transfer)
