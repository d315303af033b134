"""Formulas as NGSolve's coefficient functions."""

from typing import Any

import ngsolve as ng

from qttfem.problem.formula import Formula

_NATIVE = "sin cos tan asin acos atan sinh cosh exp log sqrt floor"


def translate(formula: Formula, x: ng.CF, y: ng.CF) -> ng.CF:
    """The formula, compiled so that a step that is used twice is computed once."""
    built = ng.CF(formula.evaluate(x, y, _FUNCTIONS))
    return built if formula.constant is not None else built.Compile()


def _power(base: Any, exponent: Any) -> ng.CF:
    """NGSolve multiplies for an `int`. Otherwise it takes a logarithm, which a negative base lacks."""
    if isinstance(exponent, float) and exponent.is_integer() and abs(exponent) < 1000:
        return base ** int(exponent)
    return ng.CF(base) ** exponent


_FUNCTIONS: dict[str, Any] = {name: getattr(ng, name) for name in _NATIVE.split()} | {
    "^": _power,
    "atan2": lambda y, x: ng.atan2(ng.CF(y), ng.CF(x)),
    "tanh": lambda a: 1 - 2 / (ng.exp(2 * a) + 1),
    "abs": lambda a: ng.IfPos(a, a, -a),
    "min": lambda a, b: ng.IfPos(a - b, b, a),
    "max": lambda a, b: ng.IfPos(a - b, a, b),
    "<": lambda a, b: ng.IfPos(b - a, 1, 0),
    "where": lambda holds, a, b: ng.IfPos(ng.IfPos(holds, holds, -holds), a, b),
}
