"""Sources with details between the nodes: found and named where they matter, and nowhere else."""

import re

import numpy as np
import pytest
from layouts import LAYOUTS
from reference import EXACT

import qttfem
from qttfem.fem.nodal import unseen
from qttfem.fem.nodal.load import forces
from qttfem.fem.nodal.patch import Patch
from qttfem.fem.nodal.roughness import roughness
from qttfem.fem.nodal.search import GridSource
from qttfem.tt.zorder import ones

SQUARE = [[(0, 0), (1, 0), (1, 1), (0, 1)]]


def on_square(source):
    return qttfem.Domain.from_patches(SQUARE, source=source)


def peak(x, y, width, mass=1):
    return f"{mass / np.pi / width**2} * exp(-((x - {x})^2 + (y - {y})^2) / {width**2})"


def place(solution):
    return [float(number) for number in re.search(r"near \((\S+), (\S+)\)", solution.reason).groups()]


@pytest.mark.parametrize("method", ["stable", "paper"])
@pytest.mark.parametrize(
    ("source", "where"),
    [
        (f"1 + {peak(0.5, 0.5, 1e-3)}", (0.5, 0.5)),
        (peak(0.5, 0.5, 1e-4), (0.5, 0.5)),
        (f"10*x*y - {peak(0.83, 0.29, 1e-7, 0.05)}", (0.83, 0.29)),
        (
            f"1 + {peak(1 / 3, 2 / 3, 1e-6, 1e-9)}",
            (1 / 3, 2 / 3),
        ),  # On a node, which takes it for a cell wide.
        ("1 + 100*exp(-3e4*((x-0.5)^2 + (y-0.5)^2))", (0.5, 0.5)),
    ],
)
def test_a_narrow_peak_is_named(source, where, method):
    solution = qttfem.solve(on_square(source), 4, method=method)
    assert solution.status == "stalled"
    assert "--tol" in solution.reason
    assert place(solution) == pytest.approx(where, abs=0.04)


def test_a_peak_on_a_vertex_of_several_patches_is_named():
    star = qttfem.Domain.from_patches(
        qttfem.load_domain("star").patches, source=f"1 + {peak(4 / 3, 17 / 15, 1e-4, 1e-3)}"
    )
    assert place(qttfem.solve(star, 3)) == pytest.approx((4 / 3, 17 / 15), abs=0.03)


def test_a_python_function_is_searched_down_to_a_two_hundredth_of_a_patch():
    solution = qttfem.solve(
        on_square(lambda x, y: 1 + 1e3 * np.exp(-((np.hypot(x - 0.41, y - 0.7) / 0.003) ** 2))), 4
    )
    assert place(solution) == pytest.approx((0.41, 0.7), abs=0.02)


@pytest.mark.parametrize("d", [3, 7, 12])
@pytest.mark.parametrize("seed", range(3))
def test_the_mass_of_a_hidden_peak_is_found_on_any_grid(seed, d):
    random = np.random.default_rng(seed)
    (patch,) = LAYOUTS["nearly a triangle"].maps
    x, y = patch.position(*random.uniform(0.1, 0.9, 2))
    source = on_square(f"sin(3*x) * (y - y^2) + {peak(x, y, 10 ** random.uniform(-7, -5), 0.01)}").source
    found = roughness(GridSource(source, patch, 2**d - 1))
    assert 0.005 < found.masses[found.narrow].sum() < 0.05


@pytest.mark.parametrize("d", [2, 3, 5])
@pytest.mark.parametrize(
    "source",
    [
        "sin(2*pi*x) * sin(2*pi*y)",
        "10*exp(-((x - 0.5)^2 + (y - 0.5)^2) / 0.05)",
        "sin(x)^2 + cos(x)^2",
        "exp(4*x) / (1 + y^2)",
        "sqrt(x) * sqrt(1 - y)",
        "abs(x - 0.3) + hypot(x - 0.5, y - 0.5)",
        "where(x < 0.4, 1, 0)",
        "where(hypot(x - 0.5, y - 0.5) < 0.3, 1, 0)",
    ],
)
def test_no_alarm_for_what_the_nodes_see(source, d):
    assert qttfem.solve(on_square(source), d).status == "converged"


def test_a_smooth_source_on_a_fine_grid_leaves_nothing_unresolved():
    assert qttfem.solve(on_square("1 + sin(3*x) * cos(2*y)"), 6).details == {}


def test_a_constant_source_is_not_searched(monkeypatch):
    monkeypatch.delattr(unseen, "roughness")
    assert qttfem.solve("square", 4).energy == pytest.approx(EXACT["square"], rel=0.01)


def test_a_peak_that_the_nodes_see_reaches_the_load_of_a_deep_grid():
    """It lies between the interpolation's first samples, beside the edge of one of their cells."""
    domain = on_square(f"1 + {peak(0.5002, 0.5312, 2e-4)}")
    (force,) = forces(domain, [Patch(domain.patches[0], 14)], 1e-9)
    assert force.dot(ones(14, 4)) == pytest.approx(2, rel=1e-7)


@pytest.mark.parametrize("method", ["stable", "paper"])
@pytest.mark.parametrize(("size", "source"), [(3e29, 1e60), (1e-29, 1e-60)])
def test_extreme_sizes_neither_overflow_nor_vanish(size, source, method):
    patches = qttfem.load_domain("star").patches
    plain = qttfem.solve("star", 3, method=method)
    scaled = qttfem.solve(qttfem.Domain.from_patches(size * patches, source=source), 3, method=method)
    assert scaled.status == "converged"
    assert scaled.energy / (size**2 * source) ** 2 == pytest.approx(plain.energy, rel=1e-6)
