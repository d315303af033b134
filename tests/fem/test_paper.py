import numpy as np
import pytest
from dense import Mesh
from layouts import LAYOUTS, jittered_grid
from reference import DISCRETE, EXACT

import qttfem
from qttfem.fem.nodal.accuracy import noise
from qttfem.fem.paper import method as paper
from qttfem.fem.paper.glued import rounding
from qttfem.report.paper import PUBLISHED_ENERGY


def solve(domain, d, eps, **options):
    solution = qttfem.solve(domain, d, eps=eps, method="paper", **options)
    assert solution.status == "converged", solution.reason
    return solution


@pytest.mark.parametrize(("name", "d"), [*(("triangle", d) for d in (2, 3, 4, 6)), ("star", 2), ("star", 4)])
def test_energies_are_the_exact_discrete_ones(name, d):
    assert solve(name, d, 1e-10).energy == pytest.approx(DISCRETE[name, "midpoint", "all"][d], abs=1e-10)


@pytest.mark.parametrize("d", [2, 3, 4])
def test_gluing_sides_only_gives_the_published_energies(d):
    energy = solve("star", d, 1e-10, glue="sides").energy
    assert energy == pytest.approx(DISCRETE["star", "midpoint", "sides"][d], abs=1e-11)
    assert energy == pytest.approx(PUBLISHED_ENERGY["star"][d], abs=5e-9)


@pytest.mark.parametrize("layout", ["bent", "boundary at one corner"])
def test_irregular_layouts(layout):
    energy, _ = Mesh(LAYOUTS[layout].patches, 3, "gauss").solve()
    assert solve(LAYOUTS[layout], 3, 1e-9, quadrature="gauss").energy == pytest.approx(energy, rel=1e-9)


@pytest.mark.parametrize("seed", [2])
def test_gluing_sides_only_solves_its_own_system_on_skewed_patches(seed):
    patches = jittered_grid([(i, j) for i in range(3) for j in range(2)], seed) * [1, 1 + 2 * seed]
    domain = qttfem.Domain.from_patches(patches)
    system = paper.assemble(domain, 3, 1e-10, glue="sides")
    forces = np.concatenate([f.full() for f in system.forces])
    wanted = forces @ np.linalg.solve(system.matrix.full(), system.rhs.full())
    assert solve(domain, 3, 1e-10, glue="sides").energy == pytest.approx(wanted, rel=1e-10)
    assert solve(domain, 3, 1e-10).energy != pytest.approx(wanted, rel=1e-9)


def test_it_solves_the_rounded_system_not_the_exact_one():
    domain, eps = qttfem.load_domain("triangle"), 1e-2
    system = paper.assemble(domain, 5, eps)
    matrix, rhs = system.matrix.round(rounding(eps)).full(), system.rhs.full()
    wanted = np.concatenate([f.full() for f in system.forces]) @ np.linalg.solve(matrix, rhs)
    solution = solve(domain, 5, eps)
    assert abs(solution.energy - wanted) < 0.1 * abs(wanted - DISCRETE["triangle", "midpoint", "all"][5])
    u = np.concatenate([train.full() for train in solution.trains])
    assert solution.residual == pytest.approx(np.linalg.norm(rhs - matrix @ u) / np.linalg.norm(rhs), rel=0.1)


def test_a_loose_eps_leaves_the_second_order_line():
    on_the_line = DISCRETE["triangle", "midpoint", "all"][7] - EXACT["triangle"]
    energy = solve("triangle", 7, 3e-3).energy
    assert 10 * on_the_line < abs(energy - EXACT["triangle"]) < noise("paper", 7, 3e-3, energy)


def test_it_is_repeatable():
    assert solve("triangle", 4, 1e-6).energy == solve("triangle", 4, 1e-6).energy


def test_an_unfinished_solve_is_reported(monkeypatch):
    monkeypatch.setattr(paper, "MAX_SWEEPS", 2)
    solution = qttfem.solve("star", 2, eps=1e-10, method="paper", glue="sides")
    assert solution.status == "stalled"
    assert "still changed the energy" in solution.reason


def test_ttpy_agrees():
    theirs = solve("triangle", 4, 1e-8, solver="ttpy")
    assert theirs.energy == pytest.approx(DISCRETE["triangle", "midpoint", "all"][4], abs=5e-9)
    assert theirs.residual < 1e-7
