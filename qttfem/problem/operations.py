"""What a formula may compute. A condition has the value 1 where it holds, and 0 elsewhere.

Solvers under another Python import this file and `foreign`, so both need only Python 3.9 and NumPy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

Program = tuple[Any, ...]
"""Steps, of which the last gives the result. A step is a number, "x", "y", or (operation, i, j, …), whose
operands are the results of the steps i, j, …."""


def _zero_or_one(test: np.ufunc) -> Callable[..., Any]:
    return lambda *operands: test(*operands) * 1.0


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sign": np.sign,
    "floor": np.floor,
    "min": np.minimum,
    "max": np.maximum,
    "hypot": np.hypot,
    "mod": np.mod,
    "where": np.where,
}
COMPARISONS = {
    "<": _zero_or_one(np.less),
    "<=": _zero_or_one(np.less_equal),
    "==": _zero_or_one(np.equal),
    "!=": _zero_or_one(np.not_equal),
}
CONDITIONS = COMPARISONS | {
    "and": _zero_or_one(np.logical_and),
    "or": _zero_or_one(np.logical_or),
    "not": _zero_or_one(np.logical_not),
}
ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negate": np.negative,
}
OPERATIONS = FUNCTIONS | CONDITIONS | ARITHMETIC
ARGUMENTS = dict.fromkeys(FUNCTIONS, 1) | {"atan2": 2, "min": 2, "max": 2, "hypot": 2, "mod": 2, "where": 3}
"""How many arguments each function takes."""


def run(program: Program, leaf: Callable[[float | str], Any], apply: Callable[..., Any]) -> Any:
    """Evaluate a program, with `leaf` for a number, "x" or "y", and `apply(name, *values)` for the rest."""
    last_use = {i: index for index, step in enumerate(program) if isinstance(step, tuple) for i in step[1:]}
    values: dict[int, Any] = {}
    for index, step in enumerate(program):
        if isinstance(step, tuple):
            values[index] = apply(step[0], *(values[i] for i in step[1:]))
            for i in step[1:]:
                if last_use[i] == index:
                    values.pop(i, None)
        else:
            values[index] = leaf(step)
    return values[len(program) - 1]


def run_steps(program: Program, leaf: Callable[[float | str], Any], apply: Callable[..., Any]) -> list[Any]:
    """Like `run`, but return the result of every step."""
    values: list[Any] = []
    for step in program:
        values.append(
            apply(step[0], *(values[i] for i in step[1:])) if isinstance(step, tuple) else leaf(step)
        )
    return values
