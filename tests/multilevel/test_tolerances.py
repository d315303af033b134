"""Method `multilevel` reaches the tolerance on problems whose answers are known, and its estimate holds."""

from math import exp, pi, sqrt

import numpy as np
import pytest
from geometry.plates import random_plate
from geometry.shapes import rectangle
from multilevel.judging import CURRENT, GROUNDED_ENDS, assert_honest, converged, shipped, square
from reference import EXACT

import qttfem
from qttfem import Domain
from qttfem.solvers import ngsolve

STRIP_ENDS = 16 / pi**5 * sum(n**-5.0 for n in range(1, 20001, 2))
"""What the two ends take from the energy L/12 of a long strip of width 1."""


@pytest.mark.parametrize(
    ("name", "tol"), [("square", 0.1), ("triangle", 1e-8), ("star", 1e-6), ("lshape", 1e-12)]
)
def test_polygons(name, tol):
    solution = converged(name, tol, EXACT[name], uncertainty=1e-13)
    assert solution.error_estimate <= 1000 * max(abs(solution.energy - EXACT[name]), 1e-13)


@pytest.mark.parametrize("length", [30, 1e4, 1e6])
def test_long_strips(length):
    solution = converged(Domain.from_outline(rectangle(0, 0, length, 1)), 1e-7, length / 12 - STRIP_ENDS)
    assert solution.u([(length / 2, 0.5), (length / 3, 0.25)]) == pytest.approx([1 / 8, 3 / 32], rel=1e-3)


def test_a_turned_strip_with_slanted_ends_and_an_anisotropic_coefficient():
    """Stretching y by 2 and turning give the same problem. Each end takes the same from any length."""

    def loss(length):
        turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
        corners = np.array([(0, 0), (length + 1, 0), (length, 1), (1, 1)]) @ turn * [1, 2]
        domain = Domain.from_outline(corners, coefficient=[[1, 0], [0, 4]])
        solution = qttfem.solve(domain, tol=1e-5 / length)
        assert solution.status == "converged"
        return length / 12 - solution.energy / 2

    assert loss(500) == pytest.approx(loss(7), abs=2e-6)


def test_a_strip_with_a_source_that_varies_along_it():
    domain = Domain.from_outline(
        rectangle(0, 0, 60, 1),
        source="sin(pi*x/20)",
        conditions=[{"where": "x == 0 or x == 60", "value": 0}, {"flux": 0}],
    )
    converged(domain, 1e-6, 30 * (20 / pi) ** 2)


def test_a_sharp_wedge_agrees_with_ngsolve():
    wedge = Domain.from_outline([(0, 0), (12, 0), (0, 1)])
    coarse, fine = (ngsolve.solve(wedge, order=order)["energy"] for order in (6, 8))
    converged(wedge, 1e-5, fine, uncertainty=abs(fine - coarse))


@pytest.mark.parametrize(
    ("name", "energy"),
    [
        ("disc", pi / 8),
        ("half-disc", pi / 8 - 1 / pi),
        ("slit-disc", pi / 4 - 16 / (9 * pi)),
        ("cracked-square", 0.32441468654),
    ],
)
def test_arcs_and_cracks(name, energy):
    converged(shipped(name), 1e-6, energy)


@pytest.mark.parametrize("seed", [2])
def test_plates_with_holes_and_fillets_agree_with_ngsolve(seed):
    plate = Domain.from_dict(random_plate(seed)[0])
    coarse, fine = (ngsolve.solve(plate, order=order)["energy"] for order in (5, 7))
    assert abs(fine - coarse) < 1e-4 * fine
    converged(plate, 1e-3, fine, uncertainty=abs(fine - coarse))


@pytest.mark.parametrize(
    ("keys", "energy"),
    [
        ({"exact": "cos(pi*x)"}, pi**2 / 2),
        ({"exact": "cos(pi*x) + x*y"}, pi**2 / 2 - 2 / 3),
        ({"exact": "x*y", "conditions": {"transfer": 1}}, 4 / 3),
        ({"exact": "1e6 + x^2 - y^2"}, -8 / 3),
        ({"conditions": {"value": 300}}, 600 + EXACT["square"]),
        ({"reaction": 1e8, "conditions": GROUNDED_ENDS}, (1 - 2e-4) / 1e8),
        ({"conditions": [{"where": "x == 0", "transfer": 1e-7}, {"flux": 0}]}, 1e7 + 1 / 3),
        ({"coefficient": "exp(3*x)", **CURRENT}, -3 / (1 - exp(-3))),
        ({"regions": [{"vertices": rectangle(0.4, 0, 1, 1), "coefficient": 50}], **CURRENT}, -1 / 0.412),
    ],
    ids=[
        "source and values",
        "twisted",
        "transfer",
        "offset",
        "offset with a source",
        "layers",
        "weak transfer",
        "graded",
        "two materials",
    ],
)
def test_closed_forms_on_the_square(keys, energy):
    converged(square(**keys), 1e-6, energy, uncertainty=1e-15 * abs(energy))


def test_an_energy_that_is_a_small_difference_of_its_terms():
    """With u = x on the boundary, f adds 2∫f·x and its own energy to −1. Here they nearly cancel."""
    strength = 2.3
    domain = square(source=f"{strength}*sin(pi*x)*sin(pi*y)", conditions={"value": "x"})
    converged(domain, 1e-5, 4 * strength / pi**2 + strength**2 / (8 * pi**2) - 1)


def test_a_floating_problem_gets_the_solution_of_zero_mean():
    domain = square(exact="cos(pi*x) + x*y", conditions={"flux": "exact"})
    solution = converged(domain, 1e-8, pi**2 / 2 - 4 / 3)
    x, y = np.random.default_rng(0).random((2, 20))
    assert solution.u(np.column_stack([x, y])) == pytest.approx(np.cos(pi * x) + x * y - 1 / 4, abs=3e-4)


def test_jumping_values_give_infinite_energy_and_the_right_point_values():
    """Problem 10 of the SIAM 100-digit challenge, against its Fourier series along the middle line."""
    x, odd = np.array([0, 2, 3, 4, 4.5]), np.arange(1, 40, 2)
    series = np.cosh(pi * np.outer(x, odd)) @ (4 * np.sin(odd * pi / 2) / (odd * pi * np.cosh(5 * pi * odd)))
    assert series[0] == pytest.approx(3.8375879793e-7, rel=1e-10, abs=0)
    conditions = [{"where": "abs(x) == 5", "value": 1}]
    domain = Domain.from_outline(rectangle(-5, -0.5, 5, 0.5), source=0, conditions=conditions)
    solution = qttfem.solve(domain, tol=1e-12)
    assert solution.energy == -np.inf and solution.error_estimate is None
    assert solution.status != "converged" and "infinite" in solution.reason
    promised = float(solution.reason.split()[-1])
    assert promised < 1e-5
    assert solution.u(np.column_stack([x, 0 * x])) == pytest.approx(series, rel=0, abs=promised)


@pytest.mark.parametrize("sweeps", [2, 3, 4])
@pytest.mark.parametrize(
    ("name", "energy"), [("slit-disc", pi / 4 - 16 / (9 * pi)), ("motz", -170158.543264978)]
)
def test_a_limit_on_the_sweeps_leaves_an_honest_estimate(name, energy, sweeps):
    solution = qttfem.solve(shipped(name), tol=1e-12, max_sweeps=sweeps)
    assert solution.sweeps == sweeps and f"at the limit of {sweeps}" in solution.reason
    assert type(solution.error_estimate) is float
    assert_honest(solution, energy)


def test_a_limit_on_the_sweeps_still_ends_on_the_grid_that_was_asked_for():
    solution = qttfem.solve("lshape", 20, method="multilevel", max_sweeps=2)
    assert (solution.status, solution.d, solution.sweeps) == ("stalled", 20, 2)


@pytest.mark.parametrize("options", [{"max_sweeps": 1}, {"max_sweeps": 2.5}, {"max_sweeps": 5, "d": 4}])
def test_a_limit_on_the_sweeps_is_refused_where_it_means_nothing(options):
    with pytest.raises(qttfem.InputError, match="max_sweeps"):
        qttfem.solve("square", **options)


def test_nafems_t4():
    solution = qttfem.solve(shipped("nafems-t4"), tol=1e-8)
    assert solution.status == "converged"
    assert solution.u((0.6, 0.2)) == pytest.approx(18.2537565371, rel=1e-4)


def test_motz():
    converged(shipped("motz"), 1e-8, -170158.543264978)


def test_keller_duality_with_a_million_periods():
    coefficient = "exp(sin(2*pi*2^20*x) * sin(2*pi*2^20*y))"
    assert converged(square(coefficient=coefficient, **CURRENT), 1e-5, -1).d > 20


def test_dykhne_duality_on_a_chequerboard():
    regions = [{"vertices": rectangle(a, a, a + 0.5, a + 0.5), "coefficient": 3} for a in (0, 0.5)]
    converged(square(regions=regions, **CURRENT), 1e-5, -sqrt(3))


def test_exchanging_the_sides_of_a_quadrilateral_inverts_its_conductance():
    def solved(low, high):
        groups = {"low": {"sides": [[0, low]]}, "high": {"sides": [[0, high]]}}
        conditions = [{"group": "low", "value": 0}, {"group": "high", "value": 1}, {"flux": 0}]
        patch = [(0, 0), (2, 0.3), (1.4, 1.5), (0.3, 0.9)]
        return qttfem.solve(Domain.from_patches([patch], 0, groups=groups, conditions=conditions), tol=1e-8)

    first, second = solved(0, 2), solved(1, 3)
    assert first.status == second.status == "converged"
    allowed = sum(each.error_estimate / abs(each.energy) for each in (first, second))
    assert first.energy * second.energy == pytest.approx(1, abs=allowed)
