"""Parsing a formula in x and y into a list of allowed operations. The text is never executed.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("^" | "**") signed]
atom    = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
"""

import difflib
import math
import re
from collections.abc import Callable
from typing import NoReturn

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import UNSIGNED, quote

Program = tuple[float | str, ...]
"""Numbers, "x", "y" and the names of operations, in postfix order."""

FUNCTIONS: dict[str, np.ufunc] = {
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
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
}
OPERATIONS: dict[str, np.ufunc] = FUNCTIONS | {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negate": np.negative,
}
_VALUES: dict[str, float | str] = {"x": "x", "y": "y", "pi": math.pi, "e": math.e}
_SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "π": "pi", "ln": "log"} | {
    f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2")
}
_TOKEN = re.compile(rf"{UNSIGNED}|[A-Za-z_][A-Za-z_0-9]*|\*\*|\S")


def parse(text: str) -> Program:
    """Return the program for a formula."""
    limits.at_most(len(text), limits.FORMULA_LENGTH, "characters in the source", "shorten the formula")
    parser = _Parser(text)
    parser.sum()
    parser.expect("")
    return tuple(parser.program)


def run[Value](program: Program, leaf: Callable[[float | str], Value], apply: Callable[..., Value]) -> Value:
    """Evaluate a program, with `leaf` for a number, "x" or "y", and `apply(name, *values)` for the rest."""
    stack: list[Value] = []
    for step in program:
        if isinstance(step, str) and step in OPERATIONS:
            count = OPERATIONS[step].nin
            stack[-count:] = [apply(step, *stack[-count:])]
        else:
            stack.append(leaf(step))
    return stack[0]


class _Parser:
    """Recursive descent, with a method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.program: list[float | str] = []
        self._matches = _TOKEN.finditer(text)
        self._depth = 0
        self.token = ""
        self.advance()

    def advance(self) -> str:
        """Move to the next token, which is "" at the end, and return the one before."""
        passed, match = self.token, next(self._matches, None)
        word, self._start = (match[0].lower(), match.start()) if match else ("", len(self.text))
        self.token = _SPELLINGS.get(word, word)
        return passed

    def fail(self, remedy: str) -> NoReturn:
        found = f"{quote(self.token)} at character {self._start + 1}" if self.token else "at the end"
        raise InputError(f"source {quote(self.text)}, {found}: {remedy}")

    def expect(self, token: str) -> None:
        if self.token == token:
            self.advance()
        elif token != "(" and (self.token[:1].isalnum() or self.token == "("):
            self.fail("an operator is missing; write products as 2*x and powers as x^2")
        elif self.token == "," and not token:
            self.fail("write numbers with a decimal point")
        else:
            self.fail(f"expected {token!r}" if token else "expected +, -, *, / or ^")

    def sum(self) -> None:
        self.chain(self.product, ("+", "-"))

    def product(self) -> None:
        self.chain(self.signed, ("*", "/"))

    def chain(self, operand: Callable[[], None], operators: tuple[str, str]) -> None:
        operand()
        while self.token in operators:
            operator = self.advance()
            operand()
            self.program.append(operator)

    def signed(self) -> None:
        if self._depth > limits.FORMULA_NESTING:
            self.fail(f"nested deeper than the limit of {limits.FORMULA_NESTING}; simplify the formula")
        self._depth += 1
        if self.token in ("+", "-"):
            sign = self.advance()
            self.signed()
            self.program += ["negate"] if sign == "-" else []
        else:
            self.atom()
            if self.token == "^":
                self.advance()
                self.signed()
                self.program.append("^")
        self._depth -= 1

    def atom(self) -> None:
        if re.fullmatch(UNSIGNED, self.token):
            self.program.append(float(self.advance()))
        elif self.token in _VALUES:
            self.program.append(_VALUES[self.advance()])
        elif self.token in FUNCTIONS:
            name = self.advance()
            self.arguments(FUNCTIONS[name].nin)
            self.program.append(name)
        elif self.token == "(":
            self.arguments(1)
        elif self.token.isidentifier():
            names = [*_VALUES, *FUNCTIONS]
            close = difflib.get_close_matches(self.token, names, n=1, cutoff=0.7)
            remedy = f"did you mean {close[0]}?" if close else f"use {', '.join(names)}"
            self.fail(f"unknown name; {remedy}")
        else:
            self.fail("expected a number, x, y or a function")

    def arguments(self, count: int) -> None:
        for opening in "(" + "," * (count - 1):
            self.expect(opening)
            self.sum()
        self.expect(")")
