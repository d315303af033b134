"""Formulas: their values, what is refused, and the search for poles."""

import math

import numpy as np
import pytest
from geometry.shapes import circle, rectangle

from qttfem.errors import InputError
from qttfem.problem.domain import Domain
from qttfem.problem.formula import Formula
from qttfem.problem.intervals import bound
from qttfem.problem.operations import ARGUMENTS, FUNCTIONS

X, Y = 0.3, 0.7
SQUARE = [rectangle(0, 0, 1, 1)]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (
            "2 * pi^2 * sin(pi * x) * sin(pi * y)",
            2 * math.pi**2 * math.sin(math.pi * X) * math.sin(math.pi * Y),
        ),
        ("-x^2 + y**-2", -(X**2) + Y**-2),
        ("2^3^x * y", 2 ** (3**X) * Y),
        ("1 - x - y / 2 / x", 1 - X - Y / 2 / X),
        ("1e-3*X + .5E1 − 2. × Y", 1e-3 * X + 5 - 2 * Y),
        ("ln(x) + LOG(e) + arctan(π)", math.log(X) + 1 + math.atan(math.pi)),
        ("max(x, y) - min(x, -y) + atan2(y, -x)", 2 * Y + math.atan2(Y, -X)),
        ("sqrt(abs(x - y)) * exp(tanh(x))", math.sqrt(Y - X) * math.exp(math.tanh(X))),
        ("+".join(["x"] * 1000), 1000 * X),
    ],
    ids=lambda value: str(value)[:30],
)
def test_values(text, value):
    source = Formula(text)
    assert source.constant is None
    assert source(np.full((2, 1), X), np.full(3, Y)) == pytest.approx(np.full((2, 3), value))


@pytest.mark.parametrize(("given", "value"), [(1, 1), (np.float32(0.5), 0.5), ("1e-3", 1e-3), ("-2^2", -4)])
def test_constants(given, value):
    assert Formula(given).constant == Formula(Formula(given).text).constant == value
    assert Formula(given)(np.zeros(2), np.zeros(2)).tolist() == [value, value]


def test_another_library_can_evaluate_it():
    assert Formula("sin(x)^2 / -y + cos(0)").evaluate(1, 2, {"sin": math.sin}) == math.sin(1) ** 2 / -2 + 1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("__import__('os').getcwd()", "character 1: unknown name"),
        ("x.real", "character 2"),
        ("x if y else 1", "where"),
        ("[x][0]", "expected a number"),
        ("2x", r"2\*x"),
        ("1,5 * x", "decimal point"),
        ("sqtr(x)", "did you mean sqrt"),
        ("sin x", r"expected '\('"),
        ("max(x)", "expected ','"),
        ("(x + 1", r"at the end: expected '\)'"),
        ("", "expected a number"),
        ("1/0", "not finite"),
        ("9^9^9^9", "not finite"),
        ("(-8)^0.5", "not finite"),
        (math.nan, "not finite"),
        (True, "not a number"),
        (None, "a number or a formula"),
        ("(" * 60 + "x" + ")" * 60, "limit of 50"),
        ("-" * 999 + "x", "limit of 50"),
        ("x+" * 1000 + "x", "limit of 2,000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refused(given, message):
    with pytest.raises(InputError, match=message):
        Formula(given)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("1/x", r"at \(0, 0\)"),
        ("log(y)", r"at \(0, 0\)"),
        ("sqrt(x - 0.1)", "at"),
        ("1/(x - 0.123456)", r"near \(0.123456, "),
        ("log((x - 1/3)^2 + (y - 1/7)^2)", r"near \(0.333333333, 0.142857143\)"),
        ("1e3*y + 1e-9/(x*x + y*y - 0.31)", "near"),
        ("1/(x*x - 0.6*x + 0.09)", ""),
        ("abs(x - y - 0.01)^-0.5", "near"),
        ("tan(2*x)", r"near \(0.785398163, "),
        ("sqrt((x - 0.37)^2 + (y - 0.41)^2 - 1e-10)", r"at \(0.3(69|7)"),
        ("asin(1.000001 * sin(2*x))", r"at \(0.78"),
        ("exp(1000*x)", "at"),
    ],
)
def test_sources_that_are_not_finite_are_refused_with_the_place(text, place):
    with pytest.raises(InputError, match=f"is not finite {place}"):
        Domain.from_patches(SQUARE, text)


@pytest.mark.parametrize(
    ("vertices", "holes", "text"),
    [
        (SQUARE[0], [], "1/(x*x - x + 0.25001)"),
        (SQUARE[0], [], "1/((x - 0.3)^2 + 1e-12)"),
        (SQUARE[0], [], "sqrt(x) + y^1.5 + x^y + asin(x) + tan(1.57*y)"),
        (SQUARE[0], [], "exp(-1/x^2) + atan2(y - 0.5, x - 0.5)"),
        (circle(7), [], "sqrt(1 - x^2 - y^2)"),
        ([(0, 0), (0.7, 0), (0, 0.3)], [], "sqrt(1 - x/0.7 - y/0.3) + 1/(1.0001 - x/0.7 - y/0.3)"),
        (rectangle(-2, -2, 2, 2), [circle(4, 0.5)], "1/(x^2 + y^2)"),
    ],
)
def test_finite_sources_are_accepted(vertices, holes, text):
    domain = Domain.from_outline(vertices, holes, text)
    assert np.isfinite(domain.source(*domain.patches.T)).all()


def test_intervals_hold_every_value_of_random_formulas():
    rng = np.random.default_rng(0)

    def formula(depth):
        if depth == 0:
            return rng.choice(["x", "y", "2", "-3", "0.5"])
        name = rng.choice([*FUNCTIONS, *"+-*/^" * 2])
        if name in FUNCTIONS:
            return f"{name}({','.join(formula(depth - 1) for _ in range(ARGUMENTS[name]))})"
        return f"({formula(depth - 1)}){name}({formula(depth - 1)})"

    low = rng.uniform(-3, 3, (30, 2))
    high = low + rng.uniform(0, 2, (30, 2))
    x, y = rng.uniform(low, high, (40, 30, 2)).transpose(2, 0, 1)
    for _ in range(600):
        source = Formula(f"0*x + {formula(rng.integers(1, 4))}")
        bounds, values = bound(source.program, low, high), source(x, y)
        slack = 1e-12 * np.nan_to_num(np.abs(values), posinf=0)
        held = (bounds.low <= values + slack) & (values - slack <= bounds.high)
        assert (held | bounds.doubtful | (bounds.high == np.inf) & np.isnan(values)).all(), source.text
