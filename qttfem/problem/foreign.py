"""Building a formula in another library, such as UFL or NGSolve."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from qttfem.problem.operations import Program, run

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negate": operator.neg,
}
_SUBSTITUTES: dict[str, Callable[..., Any]] = {
    "log10": lambda call, a: call("log", a) / math.log(10),
    "hypot": lambda call, a, b: call("sqrt", a * a + b * b),
    "mod": lambda call, a, b: a - b * call("floor", a / b),
    "sign": lambda call, a: call("<", 0.0, a) - call("<", a, 0.0),
    "<=": lambda call, a, b: 1.0 - call("<", b, a),
    "!=": lambda call, a, b: call("<", a, b) + call("<", b, a),
    "==": lambda call, a, b: 1.0 - call("!=", a, b),
    "not": lambda call, a: call("where", a, 0.0, 1.0),
    "and": lambda call, a, b: call("where", a, call("where", b, 1.0, 0.0), 0.0),
    "or": lambda call, a, b: call("where", a, 1.0, call("where", b, 1.0, 0.0)),
}
"""How to do without a function that the library lacks."""


def build(program: Program, x: Any, y: Any, functions: Mapping[str, Callable[..., Any]]) -> Any:
    """Run a program on the library's x and y, with its arithmetic and its `functions`."""

    def call(name: str, *operands: Any) -> Any:
        if name in _OPERATORS and name not in functions:
            return _OPERATORS[name](*operands)
        if name in _SUBSTITUTES and name not in functions:
            return _SUBSTITUTES[name](call, *operands)
        return functions[name](*operands)

    return run(program, lambda leaf: x if leaf == "x" else y if leaf == "y" else leaf, call)
