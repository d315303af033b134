import numpy as np
import pytest

from qttfem.errors import InputError
from qttfem.processes import interpreters
from qttfem.processes.ttpy import TtpyFailure, amen_solve

SIZES = (4, 3, 5)


def system():
    """The identity plus a small nonsymmetric Kronecker product, as cores and densely."""
    generator = np.random.default_rng(1)
    factors = [0.3 * generator.standard_normal((n, n)) for n in SIZES]
    pairs = [np.stack([np.eye(len(factor)), factor]) for factor in factors]
    matrix = [
        np.einsum("snm->nms", pairs[0])[None],
        np.einsum("rnm,rs->rnms", pairs[1], np.eye(2)),
        pairs[2][..., None],
    ]
    vector = [generator.standard_normal((1, n, 1)) for n in SIZES]
    return matrix, vector, np.eye(60) + np.kron(factors[2], np.kron(factors[1], factors[0]))


def dense(cores):
    return np.einsum("aib,bjc,ckd->kji", *cores).ravel()


def test_ttpy_solves_the_system_that_the_cores_stand_for():
    matrix, vector, full = system()
    result = amen_solve(matrix, vector, 1e-10)
    assert dense(result.cores) == pytest.approx(np.linalg.solve(full, dense(vector)), abs=1e-8)
    assert 1 <= result.sweeps < 20
    assert result.peak_mb >= result.import_mb > 10
    assert "ttpy 1.2.1" in result.versions


def test_a_run_past_its_timeout_is_a_failure():
    with pytest.raises(TtpyFailure, match="did not finish"):
        amen_solve(*system()[:2], 1e-10, timeout=0.001)


def test_a_process_that_ends_without_a_solution_is_a_failure(monkeypatch):
    monkeypatch.setenv("QTTFEM_TTPY_PYTHON", "true")  # As Fortran's STOP does, with code 0.
    with pytest.raises(TtpyFailure, match="ended its process"):
        amen_solve(*system()[:2], 1e-10)


def test_a_missing_environment_gives_the_cause_and_the_remedy(monkeypatch, tmp_path):
    monkeypatch.delenv("QTTFEM_TTPY_PYTHON", raising=False)
    monkeypatch.setattr(interpreters, "_CHECKOUT", tmp_path)
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".venv-ttpy").mkdir()
    (tmp_path / ".venv-ttpy/skipped.txt").write_text("it needs gfortran\n")
    with pytest.raises(InputError, match=r"it needs gfortran.*setup/ttpy\.sh"):
        amen_solve(*system()[:2], 1e-10)
