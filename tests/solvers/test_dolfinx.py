import shlex
import sys

import numpy as np
import pytest
from rival_problems import SQUARE, SQUARE_ENERGY, known
from running import run_solver

from qttfem.errors import InputError
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.solvers import dolfinx, dolfinx_cg, dolfinx_direct, dolfinx_p2


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    return tmp_path_factory.mktemp("forms with a space")


@pytest.fixture
def solve(forms):
    def solve(problem, solver=dolfinx, **settings):
        row = solver.solve(
            problem, prepared=solver.prepare(problem, forms_folder=forms, **settings), **settings
        )
        assert row["status"] == "converged"
        return row

    return solve


@pytest.mark.parametrize(
    ("name", "degree", "mesh", "accuracy"),
    [
        ("lshape", 4, "graded", 1e-8),
        ("half disc", 4, "graded", 1e-9),
        ("crack", 2, "graded", 1e-4),
        ("crack with values", 2, "graded", 1e-4),
        ("chequerboard", 2, "graded", 1e-3),
        ("motz", 2, "graded", 1e-4),
        ("everything", 2, "uniform", 1e-12),
        ("floating", 2, "uniform", 1e-5),
        ("every function", 2, "uniform", 1e-5),
        ("on a map", 2, "uniform", 1e-5),
        ("two layers", 1, "uniform", 1e-12),
    ],
)
def test_the_energy_is_the_known_one(solve, name, degree, mesh, accuracy):
    problem, energy = known(name)
    assert solve(problem, degree=degree, mesh=mesh, vertices=500)["energy"] == pytest.approx(
        energy, rel=accuracy
    )


@pytest.mark.parametrize(
    ("name", "degree", "mesh", "order"),
    [("lshape", 1, "graded", 2), ("lshape", 2, "graded", 4)],
)
def test_grading_restores_the_order_of_the_energy(solve, name, degree, mesh, order):
    problem, energy = known(name)
    rows = [solve(problem, degree=degree, mesh=mesh, vertices=vertices) for vertices in (1000, 8000)]
    errors = [energy - row["energy"] for row in rows]
    slope = np.polyfit(np.log([row["vertices"] for row in rows]), np.log(errors), 1)[0]
    assert -2 * slope == pytest.approx(order, rel=0.15)


@pytest.mark.parametrize(
    ("solver", "vertices", "energy", "sweeps"),
    [
        (dolfinx_direct, 1000, 0.07919567494041, 1),
        (dolfinx_cg, 16_000, 0.080371236185325, 5),
        (dolfinx_p2, 1000, 0.08036646411666, 10),
    ],
)
def test_the_papers_rivals_give_what_version_0_1_stored(solve, solver, vertices, energy, sweeps):
    row = solve(load_domain("star"), solver, vertices=vertices)
    assert row["energy"] == pytest.approx(energy, rel=1e-11)
    assert row["sweeps"] == sweeps


def test_point_values(solve):
    crack = solve(known("crack")[0], degree=2, mesh="graded", vertices=1000)["u"]
    assert crack([(-0.5, 0.25), (1, 1)]) == pytest.approx([0.158692314, 0], abs=2e-5)
    assert solve(known("floating")[0], degree=2)["u"]([(0.25, 0.25)]) == pytest.approx(0.5, abs=1e-4)


def test_a_source_that_vanishes_still_compiles(solve):
    assert solve(Domain.from_patches([SQUARE], "0*x"), dolfinx_cg, vertices=50)["energy"] == 0


def test_mumps_running_out_of_memory_is_called_that(solve, monkeypatch):
    from qttfem.solvers.with_dolfinx import system

    monkeypatch.setitem(system.DIRECT, "mat_mumps_icntl_23", 1)  # Its limit in MB.
    with pytest.raises(MemoryError):
        solve(known("lshape")[0], dolfinx_direct, vertices=30_000)


@pytest.mark.parametrize(
    ("solver", "settings", "cause"),
    [
        (dolfinx, {"degree": 5}, "from 1 to 4"),
        (dolfinx, {"mesh": "fine"}, "uniform or graded"),
        (dolfinx, {"vertex": 100}, "did you mean vertices"),
        (dolfinx_cg, {"vertices": 100, "degree": 2}, "it takes vertices"),
        (dolfinx_cg, {}, "vertices"),
    ],
)
def test_bad_settings_are_refused(solver, settings, cause):
    with pytest.raises(InputError, match=cause):
        solver.check(**settings)


def test_a_measured_run_compiles_nothing(tmp_path):
    problem, energy = known("half disc")
    dolfinx.compile_forms(problem, tmp_path, degree=2)
    compiled = sorted(tmp_path.rglob("*"))
    row = dolfinx.solve(problem, dolfinx.prepare(problem, forms_folder=tmp_path, degree=2), degree=2)
    assert row["energy"] == pytest.approx(energy, rel=1e-5)
    assert compiled and sorted(tmp_path.rglob("*")) == compiled


def test_it_runs_under_another_python_that_lacks_this_package_and_its_libraries(tmp_path, monkeypatch):
    for library in ("qttfem", "scipy", "gmsh", "shapely", "yaml"):
        (tmp_path / f"{library}.py").write_text("raise ImportError")
    python = tmp_path / "other python"
    folder, real = shlex.quote(str(tmp_path)), shlex.quote(sys.executable)
    python.write_text(f'#!/bin/sh\ntouch {folder}/used\nPYTHONPATH={folder} exec {real} "$@"\n')
    python.chmod(0o755)
    monkeypatch.setenv("QTTFEM_DOLFINX_PYTHON", str(python))
    row = run_solver("dolfinx", Domain.from_patches([SQUARE], "3 + 0*x"), tmp_path, vertices=1000)
    assert row["energy"] == pytest.approx(9 * SQUARE_ENERGY, rel=1e-2)
    assert row["peak_mb"] > row["import_mb"] > 50
    assert (tmp_path / "used").exists()
