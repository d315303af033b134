import numpy as np
import pytest
from rival_problems import QUADRANTS, SQUARE, known
from running import run_solver

from qttfem.errors import InputError
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.problem.exact_energy import exact_energy
from qttfem.solvers import ngsolve
from qttfem.solvers.with_ngsolve import system


@pytest.mark.parametrize(
    ("name", "settings", "accuracy"),
    [
        ("lshape", {"order": 11}, 1e-12),
        ("half disc", {"order": 9}, 1e-11),
        ("crack", {"order": 10}, 1e-10),
        ("slit disc", {"order": 10}, 1e-10),
        ("slit disc", {"order": 5, "adapt": 15_000}, 1e-6),
        ("crack with values", {"order": 10}, 1e-10),
        ("chequerboard", {"order": 10}, 1e-9),
        ("motz", {"order": 10}, 1e-9),
        ("motz", {"order": 10, "cells": 2}, 1e-9),
        ("everything", {"order": 3}, 1e-12),
        ("floating", {"order": 8}, 1e-12),
        ("every function", {"order": 6}, 1e-8),
        ("on a map", {"order": 6}, 1e-8),
        ("two layers", {"order": 2}, 1e-12),
        ("peak", {"order": 7, "adapt": 15_000}, 1e-9),
        ("singular side", {"order": 9, "cells": 2}, 1e-8),
        ("microstructure", {"order": 8, "cells": 8}, 1e-6),
    ],
)
def test_the_energy_is_the_known_one(name, settings, accuracy):
    problem, energy = known(name)
    assert ngsolve.solve(problem, **settings)["energy"] == pytest.approx(energy, rel=accuracy, abs=0)


def test_the_error_falls_exponentially_from_below():
    problem, energy = known("lshape")
    errors = [energy - ngsolve.solve(problem, order=order)["energy"] for order in (2, 4, 6, 8)]
    assert min(errors) > 0
    assert np.polyfit([2, 4, 6, 8], np.log10(errors), 1)[0] < -1


def test_layers_go_deeper_than_round_off_where_the_singularity_asks():
    ratio = "1 / tan(pi/40)^2"  # Kellogg's, with the exponent 0.1.
    regions = [{"vertices": QUADRANTS[n], "coefficient": ratio} for n in (0, 2)]
    conditions = [{"where": "abs(x) == 1", "value": "x/2"}, {"flux": 0}]
    problem = Domain.from_patches(QUADRANTS, 0, regions=regions, conditions=conditions)
    assert ngsolve.solve(problem, order=8)["energy"] == pytest.approx(-1 / np.tan(np.pi / 40), rel=1e-5)


def test_iterating_gives_what_the_factorisation_gives(monkeypatch):
    problem, _ = known("microstructure")
    direct = ngsolve.solve(problem, order=4, cells=8)["energy"]
    monkeypatch.setattr(system, "ITERATE_FROM", 0)
    assert ngsolve.solve(problem, order=4, cells=8)["energy"] == pytest.approx(direct, rel=1e-10)


def test_point_values():
    plate = {"vertices": [(0, 0), (0.6, 0), (0.6, 1), (0, 1)], "coefficient": 52, "source": 0}
    sides = [{"where": "y == 0", "value": 100}, {"where": "x == 0", "flux": 0}, {"transfer": 750}]
    nafems = ngsolve.solve(Domain.from_dict(plate | {"conditions": sides}), order=11)["u"]
    on_the_side, outside = nafems(np.array([(0.6, 0.2), (2, 2)]))
    assert on_the_side == pytest.approx(18.2537565371, abs=1e-6)
    assert np.isnan(outside)
    assert ngsolve.solve(known("crack")[0])["u"]([(-0.5, 0.25)]) == pytest.approx(0.158692314, abs=1e-7)
    assert ngsolve.solve(known("floating")[0])["u"]([(0.25, 0.25)]) == pytest.approx(0.5, abs=1e-7)


def test_a_python_function_is_skipped_with_a_reason():
    problem = Domain.from_patches([SQUARE], lambda x, y: x * y)
    assert "source is a Python function" in ngsolve.skip(problem)
    with pytest.raises(InputError, match="Python function"):
        ngsolve.solve(problem)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"ordre": 3}, "did you mean order"),
        ({"order": 2.5}, "whole number"),
        ({"order": True}, "whole number"),
        ({"size": "fine"}, "size"),
        ({"cells": 4, "adapt": 1000}, "leave one out"),
    ],
)
def test_bad_settings_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        ngsolve.check(**settings)


def test_it_runs_in_a_study(tmp_path):
    row = run_solver("ngsolve", load_domain("star"), tmp_path, order=8)
    assert (row["status"], row["label"]) == ("converged", "NGSolve hp")
    assert row["energy"] == pytest.approx(0.0805138385381, rel=1e-8)
    assert "ngsolve" in row["versions"]


def test_a_jump_in_the_boundary_values_leaves_point_values_and_no_energy():
    """Problem 10 of SIAM's hundred-digit challenge."""
    strip = {"vertices": [(0, 0), (10, 0), (10, 1), (0, 1)], "source": 0}
    row = ngsolve.solve(
        Domain.from_dict(strip | {"conditions": [{"where": "x == 0 or x == 10", "value": 1}]})
    )
    assert row["status"] == "stalled" and "infinite" in row["reason"]
    assert row["u"]([(5, 0.5)]) == pytest.approx(3.8375879793e-7, rel=1e-3)


def test_layers_follow_a_rough_source_and_an_anisotropic_material():
    rough = Domain.from_patches([SQUARE], exact="x*(1 - x) * y*(1 - y) * abs(x - 0.3)^2.5")
    assert ngsolve.solve(rough, order=8)["energy"] == pytest.approx(exact_energy(rough)[0], rel=1e-9, abs=0)
    # Away from layers of width 0.01 at y = 0 and 1, u = x(1 − x)/2. Its sine series gives the energy.
    thin, k = Domain.from_patches([SQUARE], coefficient=[[1, 0], [0, 1e-4]]), np.arange(1, 9999, 2) * np.pi
    energy = np.sum(8 / k**4 * (1 - np.tanh(50 * k) / (50 * k)))
    assert ngsolve.solve(thin, order=8)["energy"] == pytest.approx(energy, rel=1e-8)
