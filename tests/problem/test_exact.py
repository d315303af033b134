"""The data that an exact solution supplies, and its energy."""

import math
from pathlib import Path

import numpy as np
import pytest
from geometry.shapes import rectangle

from qttfem.errors import InputError
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.problem.exact_energy import exact_energy
from qttfem.progress import Notice

pytestmark = pytest.mark.filterwarnings("error")

SHIPPED = Path(__file__).parents[2] / "config" / "domains"
SQUARE = [rectangle(0, 0, 1, 1)]
X, Y = np.random.default_rng(0).uniform(0, 1, (2, 20))


def test_source_values_and_fluxes_are_those_worked_out_by_hand():
    domain = Domain.from_patches(
        [[(0, 0), (2, 0), (1, 1), (0, 1)]],
        exact="x^2 * y",
        coefficient=[["1 + y", 0.5], [0.5, 2]],
        reaction="x",
        conditions=[{"where": "x + y == 2", "transfer": 3}, {"where": "y == 1", "flux": "exact"}],
    )
    flow = (1 + Y) * 2 * X * Y + X**2 / 2, X * Y + 2 * X**2
    assert domain.source(X, Y) == pytest.approx(X**3 * Y - 2 * Y * (1 + Y) - 2 * X)
    assert domain.conditions[0, 1].flux(X, Y) == pytest.approx(sum(flow) / 2**0.5 + 3 * X**2 * Y)
    assert domain.conditions[0, 2].flux(X, Y) == pytest.approx(flow[1])
    assert domain.conditions[0, 0].value.constant == domain.conditions[0, 3].value.constant == 0


@pytest.mark.parametrize(
    "harmonic",
    [
        "hypot(x, y)^(2/3) * sin(2/3 * atan2(y, x))",
        "(x^2 + y^2)^0.05 * where(x < 0, cos(0.1 * atan2(y, x)), cos(0.1 * mod(atan2(y, x), 2*pi)))",
        "exp(x) * sin(y)",
    ],
)
def test_harmonic_terms_leave_no_round_off_in_the_source(harmonic):
    assert Domain.from_patches(SQUARE, exact=f"3 * ({harmonic}) - x^2").source.constant == 2


@pytest.mark.parametrize(
    "bump", ["exp(-1e9 * {r2})", "where({r2} < 1e-9, (1 - 1e9 * {r2})^3, 0)", "max(0, 1 - 1e9 * {r2})^3"]
)
def test_a_term_is_not_taken_for_harmonic_because_samples_miss_its_bump(bump):
    exact = "x * (1 + " + bump.format(r2="((x - 0.3)^2 + (y - 0.6)^2)") + ")"
    assert Domain.from_patches(SQUARE, exact=exact).source(0.3, 0.6) > 1e9


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exact": "x^2", "source": 2}, "source '2' is 2 at .* needs -2"),
        ({"exact": "x", "conditions": {"where": "x == 1", "value": 0}}, "value of condition 1"),
        ({"exact": "x", "conditions": {"where": "x == 1", "flux": -1}}, "needs 1"),
        ({"exact": "abs(x - 0.3)"}, r"normal flux a∇u·n jumps at \(0.3, "),
        ({"exact": "x", "coefficient": "where(x + y < 1, 1, 2)"}, "normal flux"),
        ({"exact": "floor(2.5 * x)"}, "it jumps"),
    ],
)
def test_an_exact_solution_that_does_not_fit_is_reported_and_scores_nothing(keys, message):
    with pytest.warns(Notice, match=message):
        domain = Domain.from_patches(SQUARE, **keys)
    assert exact_energy(domain)[1] == math.inf


def test_exact_solutions_as_python_functions_need_their_source():
    with pytest.raises(InputError, match="exact: a Python function cannot be used to derive"):
        Domain.from_patches(SQUARE, exact=lambda x, y: x)
    domain = Domain.from_patches(SQUARE, 0, exact=lambda x, y: x)
    assert domain.conditions[0, 0].value(X, 0) == pytest.approx(X)


@pytest.mark.parametrize(
    ("keys", "energy"),
    [
        ({"exact": "sin(pi*x) * sin(pi*y)", "reaction": 4}, math.pi**2 / 2 + 1),
        ({"exact": "x", "conditions": {"transfer": 3}}, 1 + 3 * (1 + 2 / 3)),
        ({"exact": "cos(pi*x)", "conditions": {"flux": 0}}, math.pi**2 / 2),
        ({"exact": "x * y", "coefficient": [[2, 1], [1, 3]]}, 13 / 6 - 2 * 8 / 3),
        ({"exact": "min(2*x, x + 0.3)", "coefficient": "where(x < 0.3, 1, 2)"}, -2.6),
        ({"exact": "exp(-1e10 * ((x - 0.3)^2 + (y - 0.6)^2))"}, math.pi),
    ],
)
def test_energies_worked_out_by_hand(keys, energy):
    found, uncertainty = exact_energy(Domain.from_patches(SQUARE, **keys))
    assert abs(found - energy) <= uncertainty < 1e-9


@pytest.mark.parametrize("exact", ["(x^2 + y^2) * log(x^2 + y^2)", "x * y / hypot(x, y)", "x * log(x)"])
def test_an_exact_solution_may_have_a_removable_singularity(exact):
    assert Domain.from_patches(SQUARE, exact=exact).exact(0, 0) == pytest.approx(0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exact": "log(hypot(x - 0.3, y - 0.6))"}, r"is not finite near \(0.3, 0.6\)"),
        ({"exact": "x^0.6", "conditions": {"where": "x == 0", "flux": "exact"}}, "infinite flux"),
    ],
)
def test_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Domain.from_patches(SQUARE, **keys)


def test_the_uncertainty_covers_waves_that_the_quadrature_cannot_resolve():
    energy, uncertainty = exact_energy(Domain.from_patches(SQUARE, exact="sin(2^21*pi*x) * sin(2^21*pi*y)"))
    assert abs(energy - math.pi**2 * 2**41) <= uncertainty


def test_an_infinite_energy_has_a_large_uncertainty():
    energy, uncertainty = exact_energy(Domain.from_patches(SQUARE, exact="sqrt(x)"))
    assert uncertainty > abs(energy) / 10


@pytest.mark.parametrize(
    ("name", "energy"),
    [
        ("nist-1", 3.26685995951498),
        ("nist-2-225", -1.89890851960572),
        ("nist-2-270", -1.83622666187516),
        ("nist-2-315", -1.79360054559808),
        ("nist-2-slit", -1.76274717403909),
        ("nist-4-mild", math.pi),
        ("nist-4-sharp", math.pi),
        ("nist-7", 2 * 1.2 - 1.8),
        ("nist-10-strong", math.pi**2 / 2 + 2.42 / 1.2 - 2 * (1.1 * (4 / math.pi + 2) - math.pi / 2.1)),
        ("nist-11", -0.319238044578543),
        ("disc", math.pi / 8),
    ],
)
def test_energies_of_the_shipped_problems(name, energy):
    found, uncertainty = exact_energy(load_domain(SHIPPED / f"{name}.yaml"))
    assert abs(found - energy) <= uncertainty + 5e-15
    assert uncertainty < 1e-13 * abs(energy)
