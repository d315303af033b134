"""A problem's data as expansions, against direct evaluation and exact integrals."""

import numpy as np
import pytest

from qttfem.fem.multilevel.data import patch_data, side_data
from qttfem.fem.multilevel.data_hidden import hidden
from qttfem.geometry.mapping import PatchMap
from qttfem.problem.equation import Condition, Material
from qttfem.problem.formula import Formula

UNIT = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], dtype=float)
SQUARE = PatchMap(UNIT)
SKEW = PatchMap(np.array([(0, 0), (1, 0.1), (1.3, 1.5), (-0.2, 0.7)]))
MAPS = {
    "skew": SKEW,
    "nearly a triangle": PatchMap(np.array([(0, 0), (1, 0), (0.51, 0.51), (0, 1)])),
    "long": PatchMap(np.array([(0, 0), (1, 0), (1.00005, 1e-4), (0, 2e-4)])),
    "curved": PatchMap(UNIT, np.array([0.2, 0, -0.15, 0.1])),
    "parallelogram": PatchMap(np.array([(0, 0), (2, 1), (2.5, 2), (0.5, 1)])),
}
POINTS = np.random.default_rng(7).random((4000, 2))


def data(patch=SQUARE, tol=1e-8, coefficient=1, reaction=0, source=0):
    entries = coefficient if isinstance(coefficient, tuple) else (coefficient, 0, coefficient)
    return patch_data(patch, Material(tuple(map(Formula, entries)), Formula(reaction), Formula(source)), tol)


def value_on(patch, side, formula):
    return side_data(patch, side, Condition(Formula(formula), None, None), 1e-8).value


def integral(expansion):
    (core,), last = expansion.moments(1, 0)
    return core[0].mean(axis=0) @ last[:, 0].ravel()


def rank(expansion):
    return max(len(core) for core in expansion.moments(50, 0)[0])


def matrices(entries):
    return np.stack(entries, axis=-1)[:, [[0, 1], [1, 2]]]


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("coefficient", [("exp(3*x)", 0, "exp(3*x)"), ("2 + x*y", "sin(x) / 2", 1)])
@pytest.mark.parametrize("tol", [1e-5, 1e-11])
def test_stiffness_is_accurate_in_the_energy(name, coefficient, tol):
    patch = MAPS[name]
    result = data(patch, tol, coefficient)
    jacobian = np.stack(patch.tangents(*POINTS.T), axis=-1)
    a = matrices([Formula(entry).at(patch.position(*POINTS.T)) for entry in coefficient])
    inverse = np.linalg.inv(jacobian)
    exact = inverse @ a @ inverse.swapaxes(1, 2) * np.linalg.det(jacobian)[:, None, None]
    whitening = np.linalg.inv(np.linalg.cholesky(exact))

    def shares(expansion):
        error = matrices(expansion(POINTS).T) - exact
        return np.abs(np.linalg.eigvalsh(whitening @ error @ whitening.swapaxes(1, 2))).max(axis=1)

    assert shares(result.stiffness).mean() <= result.stiffness_error <= 3 * tol
    assert shares(result.stiffness.rounded(1e-3)).max() <= 3e-3
    eigenvalues = np.linalg.eigvalsh(exact)
    assert result.smallest <= 1.1 * eigenvalues.min() and eigenvalues.max() <= 1.1 * result.largest


@pytest.mark.parametrize("name", MAPS)
def test_mass_load_and_area_carry_the_determinant(name):
    patch = MAPS[name]
    result = data(patch, 1e-10, reaction="1 + y^2", source="cos(4*x) * y")
    (x, y), determinant = patch.position(*POINTS.T).T, patch.inverse_jacobian(*POINTS.T)[1]
    for expansion, factor in (result.mass, 1 + y**2), (result.load, np.cos(4 * x) * y), (result.area, 1):
        errors = np.abs(expansion(POINTS)[:, 0] - factor * determinant)
        assert errors.mean() <= expansion.error + 1e-15 * expansion.norm <= 1e-10 * expansion.norm


def test_constant_data_on_a_parallelogram_are_exact():
    result = data(MAPS["parallelogram"], source=3)
    assert (rank(result.stiffness), rank(result.load), result.mass, result.stiffness_error) == (1, 1, None, 0)
    assert integral(result.load) == pytest.approx(4.5)
    assert data(source="0 * x").load is None


@pytest.mark.parametrize(
    ("formula", "mean", "most_rank"),
    [
        ("exp(sin(2^25*pi*x) * sin(2^25*pi*y))", np.i0(0.5) ** 2, 50),
        ("exp(sin(2^21*pi*x) * sin(2^21*pi*y)) * (1 + x*y)", 1.25 * np.i0(0.5) ** 2, 50),
        ("2 + sin(2e6*pi*x) * sin(2e6*pi*y)", 2, 40),
        ("2 + sign(sin(2^20*pi*x) * sin(2^20*pi*y))", 2, 1),
        ("1 + 9*mod(floor(2^16*x) + floor(2^16*y), 2)", 5.5, 1),
        ("1 + 9*mod(floor(10*x) + floor(10*y), 2)", 5.5, 30),
    ],
)
def test_microstructure_has_a_small_rank_even_below_its_round_off(formula, mean, most_rank):
    result = data(tol=1e-11, coefficient=formula)
    errors = np.abs(result.stiffness(POINTS)[:, 0] - Formula(formula).at(POINTS))
    assert errors.mean() <= result.stiffness.error < 1e-7
    assert integral(result.stiffness) == pytest.approx(mean, abs=result.stiffness.error + 1e-13)
    assert rank(result.stiffness) <= most_rank


def test_a_thousand_periods_are_resolved():
    formula = "exp(sin(2000*pi*x) * sin(2000*pi*y))"
    result = data(tol=1e-5, coefficient=formula)
    shares = np.abs(result.stiffness(POINTS)[:, 0] / Formula(formula).at(POINTS) - 1)
    assert shares.mean() <= result.stiffness_error < 2e-5


@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        ("1 + exp(-((x-0.5)^2 + (y-0.5)^2) / 1e-6) / (pi*1e-6)", 2),
        ("exp(-((x-0.37)^2 + (y-0.61)^2) / 1e-12) / (pi*1e-12)", 1),
        ("100*sin(pi*x)*sin(pi*y) + exp(-((x-0.2)^2 + (y-0.7)^2) / 1e-6)", 400 / np.pi**2 + np.pi * 1e-6),
        ("exp(-(x^2 - 0.6*x + 0.09 + y^2 - 1.4*y + 0.49) / 1e-6) / (pi*1e-6)", 1),
        ("sin(2^12*pi*x) + 1e5*exp(-((x-0.3) / 1e-5)^2)", np.sqrt(np.pi)),
        ("x + 1e5*(tanh(1e7*(y - 0.6)) - tanh(1e7*(y - 0.60001)))", 2.5),
        ("where(x < 0.4, 1, 0) + 1e8*(abs(x-0.3) < 5e-5 and abs(y-0.7) < 5e-5)", 1.4),
        ("(x < 0.4) + (x < 0.90001)", 1.30001),
        ("x + 2*y < 1.1", 0.3),
        ("max(0, x - 0.4)^1.5", 0.6**2.5 / 2.5),
        ("1 / hypot(x, y)", 2 * np.arcsinh(1)),
        (lambda x, y: (x < 0.4) + np.exp(-1e5 * ((x - 0.7) ** 2 + (y - 0.2) ** 2)) * 1e5 / np.pi, 1.4),
    ],
)
def test_narrow_features_are_found_and_survive_rounding(formula, exact):
    load = data(tol=1e-7, source=formula).load
    assert abs(integral(load) - exact) <= load.error < 1e-8 * exact
    assert not load.trouble
    assert integral(load.rounded(1e-4)) == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_random_peaks_on_a_skew_patch_keep_their_integral(seed):
    random = np.random.default_rng(seed)
    centres, widths = SKEW.position(*random.uniform(0.1, 0.9, (2, 2))), 10 ** random.uniform(-6, -2.5, 2)
    peaks = [
        f"exp(-((x-{x})^2 + (y-{y})^2) / {w}^2) / (pi*{w}^2)"
        for (x, y), w in zip(centres, widths, strict=True)
    ]
    load = data(SKEW, 1e-4, source=" + ".join(peaks)).load
    assert abs(integral(load) - 2) <= load.error < 1e-5


@pytest.mark.parametrize(
    "formula", ["exp(-((0.8*x + 0.6*y - 0.37) / 1e-6)^2) / 1e-6 / sqrt(pi)", "2 * (0.8*x + 0.6*y < 0.5)"]
)
def test_features_along_the_sides_of_a_turned_patch_are_resolved(formula):
    load = data(PatchMap(UNIT @ [[0.8, 0.6], [-0.6, 0.8]]), 1e-6, source=formula).load
    assert abs(integral(load) - 1) <= load.error < 1e-7


def test_a_small_disc_in_a_python_function_is_found_whole():
    load = data(source=lambda x, y: np.hypot(x - 0.5857, y - 0.6836) < 0.008).load
    assert abs(integral(load) - np.pi * 0.008**2) <= load.error < 1e-5


def test_a_thin_barrier_stays_positive_in_the_rounded_stiffness():
    result = data(coefficient="where(abs(x - 0.3) < 1e-7, 1e-6, 1)")
    across = np.column_stack([0.3 + np.array([-2e-7, -9e-8, 0, 9e-8, 2e-7]), np.full(5, 0.4)])
    assert result.stiffness.rounded(1e-2)(across)[:, 0] == pytest.approx([1, 1e-6, 1e-6, 1e-6, 1], rel=0.03)
    assert result.smallest == pytest.approx(1e-6)


def test_a_round_inclusion_stays_positive_and_is_reported():
    formula = "where(hypot(x - 0.5, y - 0.5) < 0.3, 100, 1)"
    stiffness = data(coefficient=formula).stiffness
    values = stiffness(POINTS)[:, 0]
    assert values.min() > 0.99
    assert np.abs(values - Formula(formula).at(POINTS)).mean() <= stiffness.error < 2
    assert "intricate" in stiffness.trouble
    assert np.hypot(*np.subtract(stiffness.place, 0.5)) == pytest.approx(0.3, abs=0.02)


@pytest.mark.parametrize(("formula", "exact"), [("x^-0.9", 10), ("abs(x - 0.5)^-0.9", 20 * 0.5**0.1)])
def test_a_barely_integrable_source_has_an_honest_error(formula, exact):
    load = data(source=formula).load
    assert abs(integral(load) - exact) <= load.error < exact / 2
    assert load.trouble == "is singular"


def test_a_source_without_an_integral_is_finite_and_right_away_from_its_pole():
    load = data(source="x^-1.4").load
    away = POINTS[POINTS[:, 0] > 0.01]
    assert load(away)[:, 0] == pytest.approx(away[:, 0] ** -1.4, rel=1e-3)
    assert (load.trouble, load.place[0] < 1e-9, 1e4 < load.error < np.inf) == ("is singular", True, True)


@pytest.mark.parametrize("name", ["skew", "curved"])
@pytest.mark.parametrize("side", range(4))
def test_side_data_run_from_corner_to_corner(name, side):
    patch, tau = MAPS[name], np.linspace(0, 1, 2001)[:, None]
    points = patch.position(*(UNIT[side] + tau * (UNIT[(side + 1) % 4] - UNIT[side])).T)
    speed = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    formula = Formula("exp(x) + y")
    result = side_data(patch, side, Condition(None, formula, Formula(2)), 1e-9)
    assert value_on(patch, side, formula)(tau)[:, 0] == pytest.approx(formula.at(points), abs=1e-13)
    assert result.flux(tau)[:, 0] == pytest.approx(speed * formula.at(points), rel=1e-7)
    assert (result.value, integral(result.transfer)) == (None, pytest.approx(2 * speed, rel=1e-7))


def test_a_narrow_peak_in_boundary_data_is_found():
    peak = Formula("exp(-(x - 0.3)^2 / 1e-14)")
    flux = side_data(SQUARE, 0, Condition(None, peak, Formula(0)), 1e-6).flux
    assert integral(flux) == pytest.approx(np.sqrt(np.pi) * 1e-7, rel=1e-7, abs=0)
    assert value_on(SQUARE, 2, peak)(np.array([[0.7]])) == pytest.approx(1)


def test_a_value_that_is_only_round_off_is_zero_but_a_small_one_is_kept():
    assert value_on(SQUARE, 1, "sin(pi*x) * exp(y)") is None
    assert value_on(SKEW, 0, "y - x/10") is None
    assert value_on(SQUARE, 1, "1e-30 * y").ends == pytest.approx((0, 1e-30), abs=1e-43)
    assert value_on(SQUARE, 1, "where(x == 1, 1e-9, 0)").ends == pytest.approx((1e-9, 1e-9), abs=1e-22)


@pytest.mark.parametrize(
    "formula",
    [
        "exp(-1e8*(x-0.3)^2)",
        "1 / cosh(1e5*(x-0.3))",
        "1 - tanh(1e5*(x-0.3))^2",
        "1e-12 / (1e-12 + (x-0.3)^2)",
        "(1 + 1e12*(x-0.3)^2)^-4",
        "cos(x-0.3)^1e9",
        "0.5^(1e9*(x-0.3)^2)",
        "max(0, 1 - 1e5*abs(x-0.3))",
        "1 - min(1, 1e10*(x-0.3)^2)",
        "floor(x + 0.70001) - floor(x + 0.69999)",
        "(sign(x - 0.29999) - sign(x - 0.30001)) / 2",
        "(atan(1e9*(x-0.29999)) - atan(1e9*(x-0.30001))) / 3",
        "log(1 + 2*(abs(x-0.3) < 1e-5))",
    ],
)
def test_every_way_to_write_a_spike_shows_in_the_hidden_height(formula):
    program = Formula(f"x*y + sin(3*x) + ({formula})").program
    heights, _ = hidden(program, np.array([[0.25, 0.0], [0.7, 0.0]]), np.array([[0.5, 1.0], [0.71, 1.0]]))
    assert heights[0] > 0.5
    assert heights[1] < 1e-9
