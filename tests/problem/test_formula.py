"""Formulas: their values, what is refused, and the search for poles."""

import math

import numpy as np
import pytest
from geometry.shapes import circle, rectangle

from qttfem.errors import InputError
from qttfem.problem.domain import Domain
from qttfem.problem.formula import Formula
from qttfem.problem.intervals import bound
from qttfem.problem.operations import ARGUMENTS, COMPARISONS, FUNCTIONS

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
        ("10*exp(-(pow(x[0]-0.5,2)+pow(x[ 1 ]-0.5,2))/0.02)", 10 * math.exp(-4)),
        ("np.sin(numpy.pi*x) + math.fabs(-y) + np.power(x, 2)", math.sin(math.pi * X) + Y + X**2),
        ("sign(x - y) + log10(1000*x) + hypot(x, y)", 2 + math.log10(X) + math.hypot(X, Y)),
        ("floor(-10*x*y) + mod(-x, 0.25) + 2*y % 1", -3 + 0.2 + 0.4),
        ("(x < y) + 2*(x >= y) + 4*(x == 0.3) + 8*(y != 0.7) + 16*(x ≤ 0.3)", 21),
        ("(0 < x < 0.5) + 2*(0 < y < 0.5) - (1 > y > x)", 0),
        ("x > 1 and y > 1 or not x + 1 > 2", 1),
        ("((x > 0) & (y > 1)) + 2*(x > 0 || y > 1)", 2),
        ("where(x > y, sqrt(x - y), y^2)", Y**2),
        ("+".join(["x"] * 1000), 1000 * X),
    ],
    ids=lambda value: str(value)[:30],
)
def test_values(text, value):
    source = Formula(text)
    assert source.constant is None
    assert source(np.full((2, 1), X), np.full(3, Y)) == pytest.approx(np.full((2, 3), value))


@pytest.mark.parametrize(
    ("given", "value"), [(1, 1), (1e60, 1e60), (np.float32(0.5), 0.5), ("1e-3", 1e-3), ("-2^2", -4)]
)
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
        ("sinc(x)", "unknown name; use "),
        ("sqr(x)", "unknown name; use "),
        ("log2(x)", r"log\(x\) / log\(2\)"),
        ("asinh(x)", r"write asinh\(x\) as"),
        ("x[2]", r"x\[0\] and x\[1\]"),
        ("r^2", r"hypot\(x, y\)"),
        ("x = 0", "=="),
        ("x > 0 ? 1 : 0", "where"),
        ("not " * 60 + "x", "limit of 50"),
        (1e61, "over 1e"),
        (10**400, "over 1e"),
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
        ("where(x > 0.3, log(x - 0.3), 0)", "near"),
        ("where(x > 0.3, 1 / (x - 0.3), 0)", "near"),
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
        (SQUARE[0], [], "where(x > 0, sin(x) / x, 1) + where(y > 0, y * log(y), 0)"),
        (circle(7), [], "sqrt(1 - x^2 - y^2)"),
        ([(0, 0), (0.7, 0), (0, 0.3)], [], "sqrt(1 - x/0.7 - y/0.3) + 1/(1.0001 - x/0.7 - y/0.3)"),
        (rectangle(-2, -2, 2, 2), [circle(4, 0.5)], "1/(x^2 + y^2)"),
    ],
)
def test_finite_sources_are_accepted(vertices, holes, text):
    domain = Domain.from_outline(vertices, holes, text)
    assert np.isfinite(domain.source(*domain.patches.T)).all()


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "x", "y", "2", "-3", "0.5"])
    name = rng.choice([*FUNCTIONS, *"+-*/^" * 2, *COMPARISONS, " and ", " or not "])
    if name in FUNCTIONS:
        return f"{name}({','.join(random_formula(rng, depth - 1) for _ in range(ARGUMENTS[name]))})"
    return f"({random_formula(rng, depth - 1)}){name}({random_formula(rng, depth - 1)})"


def test_intervals_hold_every_value_of_random_formulas():
    rng = np.random.default_rng(0)
    low = rng.uniform(-3, 3, (30, 2))
    high = low + rng.uniform(0, 2, (30, 2))
    x, y = rng.uniform(low, high, (40, 30, 2)).transpose(2, 0, 1)
    for _ in range(600):
        source = Formula(f"0*x + {random_formula(rng, rng.integers(1, 4))}")
        bounds, values = bound(source.program, low, high), source(x, y)
        slack = 1e-12 * np.nan_to_num(np.abs(values), posinf=0)
        held = (bounds.low <= values + slack) & (values - slack <= bounds.high)
        assert (held | bounds.doubtful | (bounds.high == np.inf) & np.isnan(values)).all(), source.text


def test_derivatives_of_random_formulas_match_differences():
    rng = np.random.default_rng(1)
    x, y = rng.uniform(-2, 2, (2, 60))
    compared = 0
    for _ in range(300):
        formula, axis = Formula(f"0*x + {random_formula(rng, rng.integers(1, 4))}"), rng.integers(2)
        for _order in range(2):
            values = [formula(x + h * (1 - axis), y + h * axis) for h in 1e-5 * np.arange(-2, 3)]
            with np.errstate(all="ignore"):
                near, far = (values[3] - values[1]) / 2e-5, (values[4] - values[0]) / 4e-5
                smooth = (abs(near - far) < 1e-7 * abs(near)) & (abs(values[2]) < 1e3) & (abs(near) > 1e-2)
            formula = formula.derivative("xy"[axis])
            slopes = formula(x, y)
            smooth &= ~np.isnan(slopes)
            np.testing.assert_allclose(slopes[smooth], near[smooth], rtol=1e-5, err_msg=formula.text)
            compared += smooth.sum()
    assert compared > 3000


@pytest.mark.parametrize(
    ("text", "x", "second"),
    [("max(0, x)^1.1", -1, 0), ("max(x, 0)^1.5", 4, 0.375), ("x^2", 0, 2), ("tanh(1e6 * x)", 1, 0)],
)
def test_second_derivatives_have_values_where_a_factor_has_none(text, x, second):
    assert Formula(text).derivative("x").derivative("x")(x, 0) == second


def test_derivatives_share_their_subexpressions():
    nested = Formula("sin(x * " * 40 + "y" + ")" * 40)
    assert len(nested.derivative("x").derivative("y").program) < 15 * len(nested.program)


def test_a_library_needs_only_a_few_conditions():
    rng = np.random.default_rng(2)
    spared = {"sign", "log10", "hypot", "mod"}
    few = {name: f for name, f in FUNCTIONS.items() if name not in spared} | {"<": COMPARISONS["<"]}
    x, y = rng.uniform(0.1, 2, (2, 50))
    formula = Formula(
        "sign(x - 1) + log10(y) * hypot(x, y) + mod(-x, y) + (x <= y and not y > 1)"
        " + 3*(floor(x) == 1 or x != x)"
    )
    np.testing.assert_allclose(formula.evaluate(x, y, few), formula(x, y), atol=1e-14)


def test_any_text_gives_a_formula_or_an_input_error():
    rng = np.random.default_rng(3)
    tokens = [*"xy()()()[],+-*/^%<>=!&|.e01 é\0", "1e999", "np.", "x[0]", " and ", " not ", *FUNCTIONS]
    parsed = 0
    for _ in range(2000):
        text = random_formula(rng, rng.integers(3))
        for place in rng.integers(len(text) + 1, size=rng.integers(3)):
            text = text[:place] + tokens[rng.integers(len(tokens))] + text[place + rng.integers(3) :]
        try:
            formula = Formula(text)
        except InputError:
            continue
        assert formula.derivative("x")(np.zeros(2), 1).shape == (2,)
        assert Formula(formula.text).text == formula.text
        parsed += 1
    assert 300 < parsed < 1700


def test_python_functions():
    formula = Formula(lambda x, y: np.where(x > y, x, 2))
    assert formula([[3], [0]], [1, 4]).tolist() == [[3, 2], [2, 2]]
    assert formula.program is formula.constant is formula.bound(np.zeros((1, 2)), np.ones((1, 2))) is None
    assert Formula(lambda x, y: 2)(np.zeros(3), 0).tolist() == [2, 2, 2]
    with pytest.raises(InputError, match="cannot be differentiated"):
        formula.derivative("x")


@pytest.mark.parametrize(
    "function",
    [lambda x, y: math.sin(x), lambda x: x, lambda x, y: 1j * x, lambda x, y: [x, y], lambda x, y: None],
)
def test_functions_that_are_not_vectorised_are_refused(function):
    with pytest.raises(InputError, match=r"source: the function failed .* two NumPy arrays"):
        Domain.from_patches(SQUARE, function)
