"""A function of x and y, as users give one: a number, a formula, or a vectorised Python function."""

from collections.abc import Callable, Mapping
from itertools import product
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import quote
from qttfem.problem import derivatives, foreign, intervals
from qttfem.problem.operations import OPERATIONS, Program, run
from qttfem.problem.parser import parse

type FormulaLike = float | str | Callable[..., ArrayLike] | Formula

LOST = "<a Python function that was not saved>"
"""What a saved solution holds in place of one."""


class Formula:
    """A number, a formula in x and y, or a Python function f(x, y) of two arrays of one shape.

    `name` is what messages call it. `text` is the formula if `is_written`, and otherwise describes it.
    `program` lists its steps, and is None for a Python function. `is_derived` marks one that we made.
    """

    def __init__(self, value: object, name: str = "formula") -> None:
        self.name = name
        self.function: Callable[..., ArrayLike] | None = None
        self.program: Program | None = None
        self.is_derived = False
        self.is_written = isinstance(value, str | Real)
        if isinstance(value, Formula):
            self.text: str = value.text
            self.program, self.function, self.is_written = value.program, value.function, value.is_written
        elif callable(value):
            self.text, self.function = (
                f"<Python function {getattr(value, '__name__', '')}".strip() + ">",
                value,
            )
        elif isinstance(value, str) and value == LOST:
            self.text, self.is_written = LOST, False
        else:
            self.text = _as_text(value, name)
            self.program = parse(self.text, name)
        if self.constant is not None and not abs(self.constant) <= limits.SOURCE:
            raise InputError(f"{self} is not finite, or over {limits.SOURCE:g}; give a smaller number")

    @classmethod
    def from_program(cls, program: Program, name: str, text: str) -> "Formula":
        """Wrap a program that was derived from others. `text` describes it."""
        formula = cls(0, name)
        formula.program, formula.is_derived = program, True
        formula.is_written = formula.constant is not None
        formula.text = text if formula.constant is None else _spell(formula.constant)
        return formula

    @property
    def constant(self) -> float | None:
        """The value, if the formula has neither x nor y."""
        return self.program[-1] if self.program and isinstance(self.program[-1], float) else None

    @property
    def is_lost(self) -> bool:
        """Whether this stands for a Python function in the problem of a saved solution."""
        return self.program is None and self.function is None

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def __str__(self) -> str:
        return f"{self.name} {quote(self.text)}"

    def __call__(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """Return the values at points, in the shape to which x and y broadcast.

        A point on the boundary may have been rounded to just outside, where a formula such as sqrt(1 − x − y)
        has no value. It takes the value from a few units of round-off away.
        """
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        values = self._values(x, y)
        if np.isnan(values).any():
            step = 8 * np.spacing(max(np.abs(x).max(), np.abs(y).max(), 1e-50))
            for right, up in product((-step, step), repeat=2):
                if (missing := np.isnan(values)).any():
                    values[missing] = self._values(x[missing] + right, y[missing] + up)
        return values

    def at(self, points: Points) -> NDArray[np.float64]:
        """Return the values (…) at points (…, 2)."""
        return self(points[..., 0], points[..., 1])

    def bound(self, low: Points, high: Points) -> intervals.Interval | None:
        """Bound the values on the boxes with the corners `low` and `high` (n, 2). A function gives None."""
        return None if self.program is None else intervals.bound(self.program, low, high)

    def derivative(self, variable: str) -> "Formula":
        """The partial derivative by "x" or "y", wherever the formula is smooth."""
        if variable not in ("x", "y"):
            raise InputError(f"expected 'x' or 'y' to differentiate by, found {quote(variable)}")
        program = derivatives.derivative(self.steps("differentiated"), variable)
        return Formula.from_program(program, self.name, f"d/d{variable} of {self.text}")

    def evaluate(self, x: Any, y: Any, functions: Mapping[str, Callable[..., Any]]) -> Any:
        """Build the formula from another library's x, y, arithmetic and `functions`.

        They are named as in `OPERATIONS`. "<" gives 1 or 0, and "where" takes such a number first. The other
        conditions, sign, log10, hypot and mod are built from the rest if they are left out.
        """
        with np.errstate(all="ignore"):
            return foreign.build(self.steps("handed to another library"), x, y, functions)

    def steps(self, purpose: str) -> Program:
        """The program, for a purpose that a Python function cannot serve."""
        if self.program is None:
            raise InputError(f"{self.name}: a Python function cannot be {purpose}; write it as a formula")
        return self.program

    def _values(self, x: np.ndarray, y: np.ndarray) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):
            if self.function is not None:
                return _call(self.function, x, y, self.name)
            if self.program is None:
                raise InputError(
                    f"{self.name} was a Python function, which is not saved; pose the problem again"
                )
            values = run(
                self.program,
                lambda leaf: x if leaf == "x" else y if leaf == "y" else leaf,
                lambda name, *operands: OPERATIONS[name](*operands),
            )
        return np.array(np.broadcast_to(values, x.shape), dtype=float)


def _spell(number: float) -> str:
    return repr(number + 0.0).removesuffix(".0")


def _as_text(value: object, name: str) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, bool):
        raise InputError(f"{name}: {value} is not a number; write it like 1.5 or 2e-3")
    if not isinstance(value, Real):
        found = "nothing" if value is None else quote(value)
        raise InputError(f"{name}: expected a number or a formula such as 'sin(pi*x) * y^2', found {found}")
    if not abs(value if isinstance(value, int) else float(value)) <= limits.SOURCE:
        raise InputError(f"{name}: the number is not finite, or over {limits.SOURCE:g}; give a smaller one")
    return _spell(float(value))


def _call(function: Callable[..., ArrayLike], x: np.ndarray, y: np.ndarray, name: str) -> NDArray[np.float64]:
    """Call a user's function on flat copies, so that it can neither alter nor misread our arrays."""
    try:
        values = np.asarray(function(x.flatten(), y.flatten()))
        if values.dtype.kind not in "biuf" or values.shape not in ((), (x.size,)):
            raise TypeError(f"it returned {values.dtype} of shape {values.shape} for {x.size} points")
    except Exception as error:
        raise InputError(
            f"{name}: the function failed ({type(error).__name__}: {error}); "
            "it must take two NumPy arrays, x and y, and return an array of real numbers of their shape"
        ) from error
    return np.broadcast_to(values, (x.size,)).astype(float).reshape(x.shape)
