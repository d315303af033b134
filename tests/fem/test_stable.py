import numpy as np
import pytest
from dense import Mesh
from layouts import LAYOUTS, jittered_grid, shuffled
from reference import DISCRETE, ERROR_CONSTANT, EXACT

import qttfem
from qttfem import Domain, InputError
from qttfem.fem.stable import method as stable
from qttfem.tt import amen


def energy(domain, d, **options):
    solution = qttfem.solve(domain, d, **options)
    assert solution.status == "converged", solution.reason
    return solution.energy


@pytest.mark.parametrize("quadrature", ["midpoint", "gauss"])
@pytest.mark.parametrize(
    ("name", "d", "eps"), [("triangle", 7, 1e-10), ("star", 6, 1e-8), ("lshape", 8, 1e-9)]
)
def test_the_energy_is_within_eps_below_the_discrete_one(name, d, eps, quadrature):
    error = 1 - energy(name, d, eps=eps, quadrature=quadrature) / DISCRETE[name, quadrature, "all"][d]
    assert -eps / 10 < error < eps


@pytest.mark.parametrize("domain", LAYOUTS.values(), ids=LAYOUTS.keys())
def test_irregular_layouts_with_a_formula_source(domain):
    wanted, _ = Mesh(domain.patches, 5, source=lambda x, y: np.cos(2 * x) + x * y).solve()
    sourced = Domain.from_patches(domain.patches, source="cos(2*x) + x*y")
    assert energy(sourced, 5, eps=1e-9) == pytest.approx(wanted, rel=1e-9)


@pytest.mark.parametrize(("name", "d"), [("triangle", 10), ("lshape", 12)])
def test_second_order_holds_on_deep_grids(name, d):
    assert (energy(name, d) - EXACT[name]) * (2**d - 1) ** 2 == pytest.approx(ERROR_CONSTANT[name], rel=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_the_energy_ignores_motion_and_numbering_and_scales_with_size(seed):
    generator = np.random.default_rng(seed)
    patches = jittered_grid([(0, 0), (1, 0), (0, 1), (1, 1), (2, 1)][: 2 + seed], seed)
    motion, _ = np.linalg.qr(generator.standard_normal((2, 2)))
    motion[:, 0] *= (-1) ** seed
    size = [1e-6, 0.3, 1.0, 1e4][seed]
    moved = size * (shuffled(patches, seed) @ motion + generator.uniform(-50, 50, 2))
    before, after = (energy(Domain.from_patches(each), 5, eps=1e-9) for each in (patches, moved))
    assert after / size**4 == pytest.approx(before, rel=2e-9)


@pytest.mark.parametrize("method", ["stable", "paper"])
@pytest.mark.parametrize("source", [0, -3, 1e-30, 1e30])
def test_the_energy_scales_with_the_square_of_the_source(source, method):
    domain = Domain.from_patches(qttfem.load_domain("lshape").patches, source=source)
    wanted = source**2 * DISCRETE["lshape", "midpoint", "all"][5]
    assert energy(domain, 5, eps=1e-8, method=method) == pytest.approx(wanted, rel=1e-8, abs=0)


def test_the_returned_ranks_follow_eps_even_where_the_sweeps_keep_them_full():
    loose, tight = (qttfem.solve("triangle", 5, eps=eps) for eps in (1e-3, 1e-10))
    assert max(loose.trains[0].ranks) < max(tight.trains[0].ranks)
    assert loose.energy == pytest.approx(DISCRETE["triangle", "midpoint", "all"][5], rel=1e-3)


def test_a_solve_that_runs_out_of_rank_is_not_called_converged(monkeypatch):
    monkeypatch.setattr(amen, "MAX_RANK", 5)
    monkeypatch.setattr(stable, "MAX_SWEEPS", 12)
    solution = qttfem.solve("triangle", 6, eps=1e-10)
    assert solution.status == "stalled"
    assert "ranks" in solution.reason


def test_a_source_that_cannot_be_resolved_is_refused():
    domain = Domain.from_patches(qttfem.load_domain("square").patches, source="sin(1e6 * x * y)")
    with pytest.raises(InputError, match="cannot be resolved"):
        qttfem.solve(domain, 10)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"d": 1}, "d must be"),
        ({"d": 4.5}, "d must be"),
        ({"d": 30}, "double precision"),
        ({"eps": 0}, "eps must be"),
        ({"eps": float("nan")}, "eps must be"),
        ({"eps": "1e-3"}, "eps must be"),
        ({"method": "fast"}, "'stable' or 'paper'"),
        ({"glue": "sides"}, "method 'paper'"),
        ({"solver": "ttpy"}, "method 'paper'"),
        ({"threads": 0}, "threads must be"),
        ({"domain": [[0, 0], [1, 0], [0, 1]]}, "from_outline"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        qttfem.solve(**{"domain": "square", "d": 3} | options)
