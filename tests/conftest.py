import pytest

from qttfem.tt.linalg import blas_threads


@pytest.fixture(autouse=True, scope="session")
def one_thread():
    """As `solve` has by default. Tests that call the trains directly would otherwise fight for the cores."""
    with blas_threads(1):
        yield
