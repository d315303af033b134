"""Data that a grid can miss, and problems that the sweeps find hard. No wrong energy is called converged."""

from math import pi, sqrt

import numpy as np
import pytest
from geometry.shapes import rectangle
from multilevel.judging import CURRENT, GROUNDED_ENDS, assert_honest, converged, shipped, square
from reference import EXACT

import qttfem

CENTRE = "((x - 0.5)^2 + (y - 0.5)^2)"
ASIDE = "((x - 0.51)^2 + (y - 0.117)^2)"
CENTRE_VALUE = 0.0736713532815138
"""u(½, ½) for f = 1."""
CONFORMAL_RADIUS = 0.5393526011883794
"""Of the unit square about its centre: 4√π/Γ(¼)²."""


def gaussian_energy(width_squared):
    """For a narrow source exp(−r²/w²)/(πw²) at the centre, from the logarithm in Green's function."""
    return (np.log(CONFORMAL_RADIUS**2 / (2 * width_squared)) + np.euler_gamma) / (4 * pi)


def with_peak(mass, width_squared):
    """The energy for 1 and such a source, which sees the mean u(½, ½) − w²/4 of the solution for 1."""
    mixed = 2 * mass * (CENTRE_VALUE - width_squared / 4)
    return EXACT["square"] + mixed + mass**2 * gaussian_energy(width_squared)


def step_energy(edge):
    """For f = 1 where x < edge, and 0 beyond, by a double sine series."""
    m, n = pi * np.arange(1, 2000)[:, None], pi * np.arange(1, 2000, 2)
    return np.sum((4 * (1 - np.cos(m * edge)) / (m * n)) ** 2 / (m**2 + n**2))


@pytest.mark.parametrize(
    ("source", "energy"),
    [
        (f"1 + exp(-{CENTRE}/1e-6)/(pi*1e-6)", with_peak(1, 1e-6)),
        (f"exp(-{CENTRE}/1e-8)/(pi*1e-8)", gaussian_energy(1e-8)),
        (f"1 + 100*exp(-3e4*{CENTRE})", with_peak(pi / 300, 1 / 3e4)),
        (f"(4e5 - 4e10*{ASIDE})*exp(-1e5*{ASIDE})", pi),
        ("0.5 + 0.5*tanh(1e6*(0.4 - x))", step_energy(0.4)),
        ("where(x < 0.4, 1, 0)", step_energy(0.4)),
    ],
    ids=["peak", "peak alone", "hot spot", "peak without mass", "front", "step"],
)
def test_narrow_sources_are_resolved(source, energy):
    converged(square(source=source), 1e-5, energy, uncertainty=1e-9 * energy)


def test_a_ripple_in_the_boundary_values_is_resolved():
    k = 4096 * pi
    converged(square(exact=f"x + 1e-3*sin({k}*x)*exp(-{k}*y)"), 1e-4, -(1 + 1e-6 * k / 2))


def test_a_ripple_in_the_flux_is_resolved():
    conditions = [
        {"where": "y == 1", "value": 0},
        {"where": "y == 0", "flux": "1 + 10*cos(4096*pi*x)"},
        {"flux": 0},
    ]
    converged(square(source=0, conditions=conditions), 1e-4, 1 + 50 / (4096 * pi))


HARD = {
    "barrier": ({"coefficient": "where(abs(x - .3) < 1e-7, 1e-6, 1)", **CURRENT}, -1 / (1.2 - 2e-7)),
    "wire": ({"coefficient": "where(abs(y - .3) < 1e-7, 1e6, 1)", **CURRENT}, -(1.2 - 2e-7)),
    "1000 periods": ({"coefficient": "exp(sin(2000*pi*x) * sin(2000*pi*y))", **CURRENT}, -1),
    "a million layers": ({"coefficient": "2 + sin(2e6*pi*x)", **CURRENT}, -sqrt(3)),
    "ripple in the source": (
        {"source": "1 + 1e3*sin(1024*pi*x)*sin(1024*pi*y)"},
        EXACT["square"] + 1e6 / (8 * (1024 * pi) ** 2),
    ),
    "stiff island": (
        {
            "regions": [{"vertices": rectangle(0.25, 0, 0.75, 1), "coefficient": 1e8}],
            "conditions": GROUNDED_ENDS,
        },
        2 * (0.5**3 - 0.25**3 + 0.25**3 / 1e8) / 3,
    ),
}


@pytest.mark.parametrize("name", HARD)
def test_a_hard_problem_is_right_to_its_estimate_or_says_why_not(name):
    keys, energy = HARD[name]
    assert_honest(qttfem.solve(square(**keys), tol=1e-2), energy, uncertainty=1e-12)


LOOSE = {
    "a good conductor between poor ones": (
        {"regions": [{"vertices": rectangle(0.25, 0, 0.75, 1), "coefficient": 1e8}], **CURRENT},
        -1 / (0.5 + 0.5e-8),
    ),
    "a weak reaction": (
        {"reaction": 1e-8, "source": "1 + cos(pi*x)", "conditions": {"flux": 0}},
        1e8 + 0.5 / pi**2,
    ),
    "a weak transfer": ({"conditions": [{"where": "x == 0", "transfer": 1e-8}, {"flux": 0}]}, 1e8 + 1 / 3),
}


@pytest.mark.parametrize("name", LOOSE)
@pytest.mark.parametrize("tol", [0.1, 1e-5])
def test_a_part_that_is_held_only_loosely_is_solved(name, tol):
    keys, energy = LOOSE[name]
    converged(square(**keys), tol, energy)


def test_slow_sweeps_at_kelloggs_corner_widen_the_estimate():
    converged(shipped("nist-11"), 0.1, -0.319238044578543)


def test_a_jump_that_stalls_the_sweeps_is_named():
    solution = qttfem.solve(square(coefficient="where(x < 0.4, 1, 1e6)", **CURRENT), tol=0.1)
    assert_honest(solution, -1 / (0.4 + 0.6e-6))
    assert "regions" in solution.reason
