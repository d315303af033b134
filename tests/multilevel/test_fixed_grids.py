"""Method `multilevel` on a grid that the user chose."""

import re

import numpy as np
import pytest
from geometry.shapes import rectangle
from layouts import LAYOUTS, jittered_grid, shuffled
from multilevel import sparse
from multilevel.judging import square
from reference import EXACT

import qttfem
from qttfem import Domain

PAIR = shuffled([rectangle(0, 0, 1, 1), [(1, 0), (2.2, 0), (1.8, 1.3), (1, 1)]], 1)
TENSOR = [["2 + x*y", "sin(x)/2"], ["sin(x)/2", "1 + y"]]
MIXED = [
    {"where": "x == 0", "value": "1 + sin(3*y)"},
    {"where": "y == 0", "flux": "cos(2*x)"},
    {"transfer": "2 + x", "flux": "y"},
]
EQUATIONS = {
    "tensor": {"coefficient": TENSOR},
    "reaction": {"reaction": "30*x^2 + y", "source": "exp(x - y)"},
    "reaction alone holds u": {"reaction": "1 + x", "source": "y", "conditions": {"flux": "x"}},
    "values": {"source": "30*x", "conditions": {"value": "cos(2*x) + x*y"}},
    "transfer alone holds u": {"conditions": {"transfer": "1 + y", "flux": "x"}},
    "floating": {"exact": "cos(x) * exp(y)", "conditions": {"flux": "exact"}},
    "everything": {
        "coefficient": TENSOR,
        "conditions": MIXED,
        "groups": {"first": {"patches": [0]}},
        "regions": [{"group": "first", "coefficient": "7 + x", "reaction": 4, "source": "-5*y"}],
    },
}


def assert_equals_the_sparse_solution(domain, d):
    energy, nodes, values = sparse.solve(domain, d)
    solution = qttfem.solve(domain, d, eps=1e-12, method="multilevel")
    assert (solution.status, solution.d) == ("converged", d), solution.reason
    assert solution.energy == pytest.approx(energy, rel=2e-12, abs=0)
    assert solution.u(nodes) == pytest.approx(values, abs=3e-6 * abs(values).max())


@pytest.mark.parametrize("d", [2, 3, 4])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_irregular_layouts_equal_the_sparse_assembly(layout, d):
    assert_equals_the_sparse_solution(Domain.from_patches(LAYOUTS[layout].patches, "1 + x*sin(2*y)"), d)


@pytest.mark.parametrize("equation", EQUATIONS)
def test_general_equations_equal_the_sparse_assembly(equation):
    assert_equals_the_sparse_solution(Domain.from_patches(PAIR, **EQUATIONS[equation]), 3)


@pytest.mark.parametrize("seed", range(3))
def test_sides_may_run_either_way_under_every_condition(seed):
    patches = shuffled(jittered_grid([(0, 0), (1, 0), (0, 1), (1, 1)], seed), seed)
    sides = sorted(Domain.from_patches(patches).conditions)
    groups = {"held": {"sides": [list(side) for side in sides[seed::3]]}}
    conditions = [{"group": "held", "value": "x + y^3"}, {"transfer": "1 + y^2", "flux": "sin(3*x + y)"}]
    domain = Domain.from_patches(
        Domain.from_patches(patches).patches, "x", groups=groups, conditions=conditions
    )
    assert_equals_the_sparse_solution(domain, 3)


def test_the_energy_converges_at_second_order():
    depths = np.arange(4, 11, 2)
    energies = np.array([qttfem.solve("square", d, method="multilevel").energy for d in depths])
    slope = np.polyfit(-depths, np.log2(EXACT["square"] - energies), 1)[0]
    assert slope == pytest.approx(2, abs=0.01)


def test_the_estimate_includes_the_error_of_the_grid():
    solution = qttfem.solve("lshape", 6, method="multilevel")
    error = EXACT["lshape"] - solution.energy
    assert (solution.status, solution.tol) == ("converged", None)
    assert error <= solution.error_estimate <= 100 * error


def test_48_levels_suffer_no_round_off():
    solution = qttfem.solve("square", 48, eps=1e-11, method="multilevel")
    assert (solution.status, solution.d, solution.vertices) == ("converged", 48, 4**48)
    assert solution.energy == pytest.approx(EXACT["square"], rel=1e-11, abs=0)


def test_a_grid_that_cannot_resolve_a_peak_names_the_place():
    domain = square(source="1 + 1e6*exp(-1e7*((x - 0.3)^2 + (y - 0.7)^2))")
    solution = qttfem.solve(domain, 5, method="multilevel")
    assert solution.status == "stalled"
    assert "source" in solution.reason and "--tol" in solution.reason
    place = re.search(r"near \((.*?), (.*?)\)", solution.reason)
    assert [float(number) for number in place.groups()] == pytest.approx([0.3, 0.7], abs=2**-5)
