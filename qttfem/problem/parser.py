"""Parsing a formula in x and y into a program of allowed operations. The text is never executed.

either     = both {"or" both}
both       = negation {"and" negation}
negation   = "not" negation | comparison
comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
sum        = product {("+" | "-") product}
product    = signed {("*" | "/" | "%") signed}
signed     = ("+" | "-") signed | atom [("^" | "**") signed]
atom       = number | name | function "(" either {"," either} ")" | "(" either ")"
"""

import math
import re
from collections.abc import Callable
from functools import partial, reduce
from typing import NoReturn

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import UNSIGNED, quote
from qttfem.problem.operations import ARGUMENTS, COMPARISONS, Program
from qttfem.problem.program import Expression, node, to_program
from qttfem.problem.spellings import LIBRARY, SPELLINGS, advice

_VALUES: dict[str, Expression] = {"x": "x", "y": "y", "pi": math.pi, "e": math.e}
_ARGUMENTS = ARGUMENTS | {"pow": 2}
_OPERATION = {"pow": "^", "%": "mod"}
_MIRRORED = {">": "<", ">=": "<="}
_TOKEN = re.compile(
    rf"(?:(?:{LIBRARY})(?=[a-z]))?({UNSIGNED}|x ?\[ ?[01] ?\]|[a-z_][a-z_0-9]*|\*\*|[<>=!]=|&&|\|\||\S)",
    re.IGNORECASE | re.ASCII,
)


def parse(text: str, name: str = "formula") -> Program:
    """Return the program for a formula. Messages call it `name`."""
    limits.at_most(len(text), limits.FORMULA_LENGTH, f"characters in the {name}", "shorten the formula")
    parser = _Parser(text, name)
    expression = parser.either()
    parser.expect("")
    return to_program(expression)


class _Parser:
    """Recursive descent, with a method for each rule of the grammar."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self._matches = _TOKEN.finditer(text)
        self._depth = 0
        self.token = ""
        self.advance()

    def advance(self) -> str:
        """Move to the next token, which is "" at the end, and return the one before."""
        passed, match = self.token, next(self._matches, None)
        word, self._start = (match[1].lower().replace(" ", ""), match.start()) if match else ("", 0)
        self.token = SPELLINGS.get(word, word)
        return passed

    def fail(self, remedy: str) -> NoReturn:
        found = f"{quote(self.token)} at character {self._start + 1}" if self.token else "at the end"
        raise InputError(f"{self.name} {quote(self.text)}, {found}: {remedy}")

    def expect(self, token: str) -> None:
        if self.token == token:
            self.advance()
        elif self.token in ("if", "?"):
            self.fail("write a choice as where(condition, a, b)")
        elif self.token == "=":
            self.fail("give only the formula itself, and compare with ==")
        elif self.token == "[":
            self.fail("the coordinates are x and y, or x[0] and x[1]")
        elif token != "(" and (self.token[:1].isalnum() or self.token == "("):
            self.fail("an operator is missing; write products as 2*x and powers as x^2")
        elif self.token == "," and not token:
            self.fail("write numbers with a decimal point")
        else:
            self.fail(f"expected {token!r}" if token else "expected +, -, *, /, ^ or a comparison")

    def chain(self, operand: Callable[[], Expression], *operators: str) -> Expression:
        left = operand()
        while self.token in operators:
            operator = self.advance()
            left = node(_OPERATION.get(operator, operator), left, operand())
        return left

    def nested(self, rule: Callable[[], Expression]) -> Expression:
        if self._depth >= limits.FORMULA_NESTING:
            self.fail(f"nested deeper than the limit of {limits.FORMULA_NESTING}; simplify the formula")
        self._depth += 1
        expression = rule()
        self._depth -= 1
        return expression

    def either(self) -> Expression:
        return self.chain(self.both, "or")

    def both(self) -> Expression:
        return self.chain(self.negation, "and")

    def negation(self) -> Expression:
        if self.token != "not":
            return self.comparison()
        self.advance()
        return node("not", self.nested(self.negation))

    def comparison(self) -> Expression:
        """As in mathematics, 0 < x < 1 means 0 < x and x < 1."""
        left, tests = self.sum(), []
        while self.token in COMPARISONS or self.token in _MIRRORED:
            sign, right = self.advance(), self.sum()
            tests.append(node(_MIRRORED[sign], right, left) if sign in _MIRRORED else node(sign, left, right))
            left = right
        return reduce(partial(node, "and"), tests) if tests else left

    def sum(self) -> Expression:
        return self.chain(self.product, "+", "-")

    def product(self) -> Expression:
        return self.chain(self.signed, "*", "/", "%")

    def signed(self) -> Expression:
        if self.token in ("+", "-"):
            sign, operand = self.advance(), self.nested(self.signed)
            return node("negate", operand) if sign == "-" else operand
        base = self.atom()
        return node(self.advance(), base, self.nested(self.signed)) if self.token == "^" else base

    def atom(self) -> Expression:
        if re.fullmatch(UNSIGNED, self.token):
            return float(self.advance())
        if self.token in _VALUES:
            return _VALUES[self.advance()]
        if self.token in _ARGUMENTS:
            name = self.advance()
            return node(_OPERATION.get(name, name), *self.arguments(_ARGUMENTS[name]))
        if self.token == "(":
            return self.arguments(1)[0]
        if self.token.isidentifier() and self.token not in ("and", "or", "not"):
            self.fail(f"unknown name; {advice(self.token, [*_VALUES, *_ARGUMENTS])}")
        self.fail("expected a number, x, y or a function")

    def arguments(self, count: int) -> list[Expression]:
        found = []
        for opening in "(" + "," * (count - 1):
            self.expect(opening)
            found.append(self.nested(self.either))
        self.expect(")")
        return found
