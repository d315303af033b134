"""Symbolic derivatives, by the chain rule along a program. Jumps and kinks contribute nothing."""

import math
from collections.abc import Callable

from qttfem.problem.operations import CONDITIONS, Program, run
from qttfem.problem.program import Expression, Node, node, to_program


def plus(a: Expression, b: Expression) -> Expression:
    """a + b, without a term that is zero."""
    if a == 0 or b == 0:
        return b if a == 0 else a
    first, second = _partly_zero(a), _partly_zero(b)
    if first and second and first[0] is second[0]:
        return _where(first[0], plus(first[1], second[1]), plus(first[2], second[2]))
    return node("+", a, b)


def times(a: Expression, b: Expression, depth: int = 8) -> Expression:
    """a·b, which is zero wherever a factor is zero by its form, even if the other has no value there.

    The slope of max(0, x)^0.5 is thus 0 for x < 0, and not 0·∞. `depth` bounds the branches searched.
    """
    if a == 0 or b == 0:
        return 0.0
    if a == 1 or b == 1:
        return b if a == 1 else a
    for factor, other in ((a, b), (b, a)):
        if depth and (branches := _partly_zero(factor)):
            return _where(branches[0], *(times(branch, other, depth - 1) for branch in branches[1:]))
    return node("*", a, b)


def minus(a: Expression, b: Expression) -> Expression:
    """a − b, without a term that is zero."""
    return plus(a, times(-1.0, b)) if a == 0 or b == 0 or _partly_zero(b) else node("-", a, b)


def _where(condition: Expression, a: Expression, b: Expression) -> Expression:
    return a if a == b else node("where", condition, a, b)


def _partly_zero(a: Expression) -> tuple[Expression, ...] | None:
    """The condition and the two branches of a `where` that has a branch of zero."""
    return a.operands if isinstance(a, Node) and a.name == "where" and 0 in a.operands[1:] else None


def _power(a: Expression, b: Expression) -> Expression:
    return 1.0 if b == 0 else a if b == 1 else node("^", a, b)


def _over(a: Expression, b: Expression) -> Expression:
    return node("/", a, b)


def _squares(a: Expression, b: Expression) -> Expression:
    return plus(_power(a, 2.0), _power(b, 2.0))


def _sech_squared(a: Expression) -> Expression:
    """Written so that neither it nor its derivative overflows or cancels far from a steep front."""
    decay = node("exp", times(-2.0, node("abs", a)))
    return _over(times(4.0, decay), _power(plus(1.0, decay), 2.0))


_PARTIALS: dict[str, Callable[..., tuple[Expression, ...]]] = {
    "negate": lambda f, a: (-1.0,),
    "*": lambda f, a, b: (b, a),
    "/": lambda f, a, b: (_over(1.0, b), times(-1.0, _over(f, b))),
    "^": lambda f, a, b: (times(b, _power(a, minus(b, 1.0))), times(f, node("log", a))),
    "sin": lambda f, a: (node("cos", a),),
    "cos": lambda f, a: (times(-1.0, node("sin", a)),),
    "tan": lambda f, a: (_squares(1.0, f),),
    "asin": lambda f, a: (_power(minus(1.0, _power(a, 2.0)), -0.5),),
    "acos": lambda f, a: (times(-1.0, _power(minus(1.0, _power(a, 2.0)), -0.5)),),
    "atan": lambda f, a: (_over(1.0, _squares(1.0, a)),),
    "atan2": lambda f, a, b: (_over(b, _squares(a, b)), _over(times(-1.0, a), _squares(a, b))),
    "sinh": lambda f, a: (node("cosh", a),),
    "cosh": lambda f, a: (node("sinh", a),),
    "tanh": lambda f, a: (_sech_squared(a),),
    "exp": lambda f, a: (f,),
    "log": lambda f, a: (_over(1.0, a),),
    "log10": lambda f, a: (_over(1 / math.log(10), a),),
    "sqrt": lambda f, a: (_over(0.5, f),),
    "abs": lambda f, a: (node("sign", a),),
    "hypot": lambda f, a, b: (_over(a, f), _over(b, f)),
    "mod": lambda f, a, b: (1.0, times(-1.0, node("floor", _over(a, b)))),
}
"""The partial derivatives of f = operation(a, b) by each operand."""


def derivative(program: Program, variable: str) -> Program:
    """The program for the partial derivative by "x" or "y"."""

    def apply(name: str, *pairs: tuple[Expression, Expression]) -> tuple[Expression, Expression]:
        operands, slopes = zip(*pairs, strict=True)
        value = node(name, *operands)
        return value, _slope(name, value, operands, slopes)

    return to_program(run(program, lambda leaf: (leaf, float(leaf == variable)), apply)[1])


def _slope(name: str, value: Expression, operands: tuple, slopes: tuple) -> Expression:
    if name in CONDITIONS or name in ("sign", "floor"):
        return 0.0
    if name in ("+", "-"):
        return plus(*slopes) if name == "+" else minus(*slopes)
    if name == "where":
        return _where(operands[0], *slopes[1:])
    if name in ("min", "max"):
        # A tie goes to the operand that is a number, whose slope is safely zero.
        (a, b), (da, db) = (
            pair[::-1] if isinstance(operands[0], float) else pair for pair in (operands, slopes)
        )
        return _where(node("<", a, b) if name == "min" else node("<", b, a), da, db)
    total: Expression = 0.0
    for slope, partial in zip(slopes, _PARTIALS[name](value, *operands), strict=True):
        total = plus(total, times(slope, partial))
    return total
