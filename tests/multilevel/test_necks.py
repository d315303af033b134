"""A domain with a narrow neck is cut again for a solve to a tolerance, and stays the same problem."""

import numpy as np
import pytest
from multilevel.judging import assert_honest

import qttfem
from qttfem import Domain
from qttfem.solvers import ngsolve

GAP = 2e-3
STEP = [(0, 0), (1, 0), (1, 1), (0.5, 1), (0.5, 1 + GAP), (0, 1 + GAP)]
CHAMFER = [(0, 0), (0.4, 0), (1, 0), (1, 1 - GAP), (1 - GAP, 1), (0, 1)]
NOTCH = [(0, 0), (2, 0), (2, 1), (1.2, 1), (1, GAP), (0.8, 1), (0, 1)]


def test_a_tiny_step_agrees_with_hp_elements_and_is_saved_with_its_new_patches(tmp_path):
    domain = Domain.from_outline(STEP)
    solution = qttfem.solve(domain, tol=1e-5)
    assert solution.status == "converged" and "cut again" in solution.notes[0]
    assert_honest(solution, ngsolve.solve(domain, order=7)["energy"], 1e-9)
    solution.save(tmp_path / "u.npz")
    assert qttfem.load_solution(tmp_path / "u.npz").u((0.25, 1)) == solution.u((0.25, 1)) > 0


def test_a_condition_that_changes_along_a_straight_side_keeps_its_place():
    conditions = [{"where": "y == 0 and x <= 0.4", "flux": "exact"}]
    domain = Domain.from_outline(CHAMFER, exact="x^2 + x*y", conditions=conditions)
    solution = qttfem.solve(domain, tol=1e-6)
    graded = solution.domain
    assert len(graded.patches) > len(domain.patches)
    with_flux = [(m, s) for (m, s), condition in graded.conditions.items() if condition.value is None]
    assert sum(
        graded.patches[m, (s + 1) % 4, 0] - graded.patches[m, s, 0] for m, s in with_flux
    ) == pytest.approx(0.4)
    assert solution.u([(0.2, 0), (0.9, 0.9)]) == pytest.approx([0.04, 1.62], abs=1e-3)


@pytest.mark.parametrize("outline", [STEP, NOTCH])
@pytest.mark.parametrize("seed", range(3))
def test_the_new_patches_fill_the_same_shape_wherever_it_lies(outline, seed):
    random = np.random.default_rng(seed)
    points = (np.array(outline) @ [1, 1j] + random.normal()) * np.exp(random.normal(0, 3, 2) @ [1, 1j])
    domain = Domain.from_outline(np.column_stack([points.real, points.imag]))
    graded = domain.recut()
    assert graded.layout.needle_count == 0 < domain.layout.needle_count
    assert graded.area == pytest.approx(domain.area, rel=1e-12)
    assert graded.layout.corner_count == len(outline)


def test_a_very_slight_bend_of_the_boundary_is_not_straightened():
    def with_a_blunt_tip(bend):
        square = [(-1, 0), (0, -bend), (0, 1), (-1, 1)]
        return Domain.from_patches([square, [(0, -bend), (1, 0), (1, GAP), (0, 1)]])

    assert with_a_blunt_tip(0).recut() is not None
    bent = with_a_blunt_tip(5e-7)
    assert (bent.recut() or bent).area == pytest.approx(bent.area, rel=1e-13)


def test_a_fixed_grid_a_strip_and_a_domain_with_regions_keep_their_patches():
    step = Domain.from_outline(STEP)
    assert qttfem.solve(step, 2, method="multilevel").domain is step
    assert Domain.from_outline([(0, 0), (1000, 0), (1000, 1), (0, 1)]).recut() is None
    regions = [{"vertices": [(0, 0), (0.2, 0), (0.2, 0.2), (0, 0.2)], "coefficient": 2}]
    assert Domain.from_outline(STEP, regions=regions).recut() is None
