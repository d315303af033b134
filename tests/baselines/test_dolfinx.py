import math
import shlex
import sys

import pytest

from qttfem.io.domains import save_domain
from qttfem.problem.domain import Domain
from qttfem.problem.operations import FUNCTIONS
from qttfem.solvers.meshing import mesh_domain
from qttfem.study.measure_dolfinx import compile_forms, measure_dolfinx
from qttfem.study.supervise import Limits

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
SQUARE_ENERGY = 1 / 12 - 16 / math.pi**5 * sum(math.tanh(n * math.pi / 2) / n**5 for n in range(1, 999, 2))


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forms with a space")
    save_domain(Domain.from_outline(SQUARE), folder / "square.json")
    compile_forms(folder / "square.json", folder / "cache")
    return folder / "cache"


@pytest.fixture
def run(cache, tmp_path):
    def run(domain, solver, vertices):
        save_domain(domain, tmp_path / "domain.json")
        mesh_domain(domain, vertices).save(tmp_path / "mesh.npz")
        row = measure_dolfinx(solver, tmp_path / "domain.json", tmp_path / "mesh.npz", cache, Limits())
        assert row["status"] == "converged"
        return row

    return run


def test_p1_converges_from_below_at_second_order_and_compiles_nothing(run, cache):
    compiled = sorted(cache.rglob("*"))
    square = Domain.from_outline(SQUARE)
    coarse, fine = run(square, "dolfinx-direct", 600), run(square, "dolfinx-direct", 9000)
    errors = [SQUARE_ENERGY - row["energy"] for row in (coarse, fine)]
    assert min(errors) > 0
    order = 2 * math.log(errors[0] / errors[1]) / math.log(fine["vertices"] / coarse["vertices"])
    assert order == pytest.approx(2, abs=0.15)

    multigrid = run(square, "dolfinx-cg", 9000)
    assert abs(multigrid["energy"] - fine["energy"]) < 0.01 * errors[1]
    assert 1 < multigrid["sweeps"] < 20
    assert fine["peak_mb"] > fine["import_mb"] > 50
    assert compiled and sorted(cache.rglob("*")) == compiled


def test_a_hole_is_left_out_and_its_edge_held_at_zero(run):
    frame = Domain.from_outline([(0, 0), (3, 0), (3, 3), (0, 3)], [[(1, 1), (2, 1), (2, 2), (1, 2)]])
    row = run(frame, "dolfinx-p2", 3000)
    assert row["energy"] == pytest.approx(0.7397182728457, rel=2e-3)  # From hp-FEM.
    assert row["unknowns"] > 3.5 * row["vertices"]


def test_a_formula_is_evaluated_in_the_users_coordinates(run):
    shifted = [(x + 5e6 + 0.5, y) for x, y in SQUARE]
    row = run(Domain.from_outline(shifted, source="2*pi^2 * cos(pi*x) * sin(pi*y)"), "dolfinx-p2", 1000)
    assert row["energy"] == pytest.approx(math.pi**2 / 2, rel=1e-5)


def test_every_function_of_a_formula_means_the_same_to_dolfinx(run):
    one = (
        "(asin(sin(x)) + acos(cos(x)) + atan(tan(x)) + log(exp(x)) + sqrt(x^2) + abs(-x) - 6*x)"
        " + (sinh(y)/cosh(y) - tanh(y)) + (atan2(y, 2) - atan(y/2)) + (2^x - exp(x*log(2)))"
        " + (max(x, y) - min(x, y) - abs(x - y)) + 1/(1 + x) + x/(1 + x)"
    )
    assert all(f"{name}(" in one for name in FUNCTIONS)
    row = run(Domain.from_outline(SQUARE, source=one), "dolfinx-p2", 1000)
    assert row["energy"] == pytest.approx(SQUARE_ENERGY, rel=1e-5)


def test_it_runs_under_another_python_that_lacks_this_package(run, tmp_path, monkeypatch):
    (tmp_path / "qttfem.py").write_text("raise ImportError")
    python = tmp_path / "other python"
    folder, real = shlex.quote(str(tmp_path)), shlex.quote(sys.executable)
    python.write_text(f'#!/bin/sh\ntouch {folder}/used\nPYTHONPATH={folder} exec {real} "$@"\n')
    python.chmod(0o755)
    monkeypatch.setenv("QTTFEM_DOLFINX_PYTHON", str(python))
    row = run(Domain.from_outline(SQUARE, source=3), "dolfinx-cg", 1000)
    assert row["energy"] == pytest.approx(9 * SQUARE_ENERGY, rel=1e-2)
    assert (tmp_path / "used").exists()
