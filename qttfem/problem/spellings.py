"""The ways in which people write formulas, and advice on those that we do not read."""

from collections.abc import Iterable

LIBRARY = r"(?:np|numpy|math|ufl|sympy|sp)\.|std::"
"""A prefix that is dropped from a name."""

SPELLINGS = (
    {"**": "^", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!=", "π": "pi"}
    | {"&&": "and", "&": "and", "||": "or", "|": "or", "!": "not", "~": "not"}
    | {"x[0]": "x", "x[1]": "y", "m_pi": "pi", "dolfin_pi": "pi", "ln": "log", "power": "pow"}
    | {"fabs": "abs", "absolute": "abs", "minimum": "min", "maximum": "max", "fmin": "min", "fmax": "max"}
    | {"conditional": "where", "sgn": "sign"}
    | {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2")}
)

_EQUIVALENTS = {
    "log2": "log(x) / log(2)",
    "log1p": "log(1 + x)",
    "expm1": "exp(x) - 1",
    "exp2": "2^x",
    "square": "x^2",
    "cbrt": "sign(x) * abs(x)^(1/3)",
    "ceil": "-floor(-x)",
    "cot": "1 / tan(x)",
    "sec": "1 / cos(x)",
    "csc": "1 / sin(x)",
    "coth": "1 / tanh(x)",
    "sech": "1 / cosh(x)",
    "asinh": "log(x + sqrt(x^2 + 1))",
    "acosh": "log(x + sqrt(x^2 - 1))",
    "atanh": "log((1 + x) / (1 - x)) / 2",
    "heaviside": "where(x > 0, 1, 0)",
}

_REMARKS = {
    "near": "write a == b, which allows for round-off in a condition's `where`",
    "on_boundary": "leave it out, as a condition's `where` is judged on the boundary only",
    "r": "write the distance from the origin as hypot(x, y)",
    "theta": "write the polar angle as atan2(y, x), from -pi to pi, or as mod(atan2(y, x), 2*pi)",
}
_REMARKS["isclose"] = _REMARKS["dolfin_eps"] = _REMARKS["near"]


def advice(unknown: str, names: Iterable[str]) -> str:
    """Say what to write for an unknown name.

    A name that is merely similar is often another function, as sinc is to sin. So the only slip that is
    guessed at is that of letters in the wrong order.
    """
    if unknown in _EQUIVALENTS:
        return f"write {unknown}(x) as {_EQUIVALENTS[unknown]}"
    if unknown in _REMARKS:
        return _REMARKS[unknown]
    names = list(names)
    for name in names:
        if sorted(name) == sorted(unknown):
            return f"did you mean {name}?"
    return f"use {', '.join(names)}"
