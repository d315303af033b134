"""Formulas as UFL expressions."""

from __future__ import annotations

from typing import Any

import ufl

_NATIVE = "sin cos tan asin acos atan sinh cosh tanh exp sqrt"
_NO_FRACTION = 1.5 * 2**52
"""Floating-point numbers of this size are whole, so adding it rounds."""


def translate(formula: Any, x: Any, y: Any) -> Any:
    return ufl.as_ufl(formula.evaluate(x, y, _FUNCTIONS))


def _less(a: Any, b: Any) -> Any:
    return ufl.conditional(ufl.lt(a, b), 1.0, 0.0)


def _floor(a: Any) -> Any:
    """UFL has no floor."""
    nearest = (a + _NO_FRACTION) - _NO_FRACTION
    return nearest - _less(a, nearest)


_FUNCTIONS = {name: getattr(ufl, name) for name in _NATIVE.split()} | {
    "atan2": getattr(ufl, "atan2", None) or ufl.atan_2,  # Its name in older UFL.
    "log": ufl.ln,
    "abs": abs,
    "min": ufl.min_value,
    "max": ufl.max_value,
    "floor": _floor,
    "<": _less,
    "where": lambda holds, a, b: ufl.conditional(ufl.ne(holds, 0.0), a, b),
}
