"""The right-hand side f of −Δu = f."""

import operator
from collections.abc import Callable, Mapping
from itertools import product
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import as_number, quote
from qttfem.problem.formula import FUNCTIONS, OPERATIONS, parse, run

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negate": operator.neg,
}


class Source:
    """A number, or a formula in x and y.

    `text` is the formula, and `constant` its value if it has neither x nor y, or else None.
    """

    def __init__(self, value: object) -> None:
        if isinstance(value, Source):
            self.text: str = value.text
        elif isinstance(value, str):
            self.text = " ".join(value.split())
        elif isinstance(value, Real):
            self.text = repr(as_number(value, "source")).removesuffix(".0")
        else:
            raise InputError(
                f"source: expected a number or a formula such as 'sin(pi*x) * y^2', found {quote(value)}"
            )
        self.program = parse(self.text)
        self.constant = None if {"x", "y"} & set(self.program) else float(self(0, 0))
        if self.constant is not None and not abs(self.constant) <= limits.SOURCE:
            raise InputError(
                f"source {quote(self.text)} is not finite, or over {limits.SOURCE:g}; give a smaller number"
            )

    def __repr__(self) -> str:
        return f"Source({self.text!r})"

    def __call__(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """Return f at points, in the shape to which x and y broadcast.

        A point on the boundary may have been rounded to just outside, where a formula such as sqrt(1 − x − y)
        has no value. It takes the value from a few units of round-off away.
        """
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        values = self._values(x, y)
        if np.isnan(values).any():
            step = 8 * np.spacing(max(np.abs(x).max(), np.abs(y).max()))
            for right, up in product((-step, step), repeat=2):
                missing = np.isnan(values)
                values[missing] = self._values(x[missing] + right, y[missing] + up)
        return values

    def evaluate(self, x: Any, y: Any, functions: Mapping[str, Callable[..., Any]]) -> Any:
        """Build f from another library's x, y, arithmetic and `functions`, named as in `FUNCTIONS`."""

        def apply(name: str, *operands: Any) -> Any:
            if all(type(operand) is float for operand in operands):
                return float(OPERATIONS[name](*operands))
            return (_OPERATORS.get(name) or functions[name])(*operands)

        with np.errstate(all="ignore"):
            return run(self.program, lambda leaf: x if leaf == "x" else y if leaf == "y" else leaf, apply)

    def _values(self, x: np.ndarray, y: np.ndarray) -> NDArray[np.float64]:
        return np.array(np.broadcast_to(self.evaluate(x, y, FUNCTIONS), x.shape), dtype=float)
