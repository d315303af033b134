"""The numbers and lists in a gmsh script, worked out from its words. Nothing is executed."""

import math
import operator
import re
from collections.abc import Callable
from typing import Any

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import UNSIGNED, quote

WORDS = 1_000_000
"""Numbers, names and signs in a script, with its ranges and lists written out."""
MESH_IT = "mesh it coarsely with gmsh and give the .msh file"

_WORD = re.compile(rf'{UNSIGNED}|\w+|"[^"]*"|[-+*/]=|\S')
_OPERATORS: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "^": (4, math.pow),
}
"""With their precedence. That of a sign is 3."""
_FROM_MATH = "acos asin atan atan2 ceil cos cosh exp fabs floor hypot log log10 sin sinh sqrt tan tanh"
_FUNCTIONS: dict[str, Any] = {name.capitalize(): getattr(math, name) for name in _FROM_MATH.split()}
_FUNCTIONS |= {"Abs": abs, "Min": min, "Max": max}


class Values:
    """Reads one statement after another, and keeps the script's variables."""

    def __init__(self) -> None:
        self.variables: dict[str, list[float]] = {"Pi": [math.pi]}
        self._words: list[str] = []
        self._items = 0

    def start(self, text: str) -> None:
        self._words = _WORD.findall(text)[::-1]
        self._count(len(self._words))

    def skip(self, *words: str) -> str:
        """Take the next word if it is one of these."""
        return self._words.pop() if self._words and self._words[-1] in words else ""

    def expect(self, *words: str) -> None:
        if not self.skip(*words):
            raise self._unexpected(quote(words[0]))

    def finish(self) -> None:
        if self._words:
            raise self._unexpected("a semicolon")

    def numbers(self, depth: int = 0) -> list[float]:
        """Take a number, a range a:b or a:b:step, a list's name with [] or (), or these in braces."""
        limits.at_most(depth, limits.FORMULA_NESTING, "open brackets", "simplify the script")
        if self.skip("{"):
            items = self.numbers(depth + 1)
            while self.skip(","):
                items += self.numbers(depth + 1)
            self.expect("}")
            return items
        if self._words[-3:-1] in (["]", "["], [")", "("]):
            name, _, _ = (self._words.pop() for _ in range(3))
            self._count(len(self._variable(name)))
            return list(self._variable(name))
        first = self.number(depth)
        if not self.skip(":"):
            return [first]
        last = self.number(depth)
        step = self.number(depth) if self.skip(":") else math.copysign(1, last - first)
        count = int(min(max((last - first) / step + 1, 0), 1e18))
        self._count(count)
        return [first + k * step for k in range(count)]

    def number(self, depth: int = 0, precedence: int = 1) -> float:
        """Take an expression whose operators have at least this precedence."""
        limits.at_most(depth, limits.FORMULA_NESTING, "nested operations", "simplify the script")
        if sign := self.skip("-", "+"):
            value = self.number(depth + 1, 3) * (-1 if sign == "-" else 1)
        else:
            value = self._operand(depth + 1)
        while symbol := self.skip(
            *(symbol for symbol, (rank, _) in _OPERATORS.items() if rank >= precedence)
        ):
            rank, operation = _OPERATORS[symbol]
            value = operation(value, self.number(depth + 1, rank if symbol == "^" else rank + 1))
        return value

    def _operand(self, depth: int) -> float:
        if self.skip("("):
            value = self.number(depth)
            self.expect(")")
            return value
        if not self._words or not re.match(r"\.?\w", self._words[-1]):
            raise self._unexpected("a number")
        word = self._words.pop()
        if re.fullmatch(UNSIGNED, word):
            return float(word)
        if not self.skip("(", "["):
            return self._variable(word)[0]
        arguments = [self.number(depth)]
        if word == "DefineNumber":  # Its default, and then what gmsh's window shows.
            del self._words[len(self._words) - 1 - self._words[::-1].index("]") :]
            return arguments[0]
        while self.skip(","):
            arguments.append(self.number(depth))
        self.expect(")", "]")
        return (
            float(_FUNCTIONS[word](*arguments))
            if word in _FUNCTIONS
            else self._variable(word)[int(arguments[0])]
        )

    def _variable(self, name: str) -> list[float]:
        if name not in self.variables:
            raise InputError(f"{quote(name)} has no value here; give it a number, or {MESH_IT}")
        return self.variables[name]

    def _count(self, items: int) -> None:
        self._items += items
        limits.at_most(self._items, WORDS, "numbers, names and signs", "shorten the script or its ranges")

    def _unexpected(self, expected: str) -> InputError:
        found = quote(self._words[-1]) if self._words else "the end of the statement"
        return InputError(f"expected {expected}, found {found}; write plain numbers, or {MESH_IT}")
