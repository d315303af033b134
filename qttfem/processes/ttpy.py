"""ttpy's AMEn on a system of ours. It runs in its own environment, where a Fortran error cannot end us."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from qttfem.processes.interpreters import ttpy_python, with_threads
from qttfem.processes.meter import read_reports


class TtpyFailure(RuntimeError):
    """ttpy ended its process, or did not finish in time."""


@dataclass(frozen=True)
class TtpyResult:
    """What `amen_solve` returned. ttpy gives no sign of whether it converged: check the residual."""

    cores: list[np.ndarray]
    cpu_seconds: float
    wall_seconds: float
    peak_mb: float
    import_mb: float
    sweeps: int | None
    versions: str


def amen_solve(
    matrix_cores: Sequence[np.ndarray],
    vector_cores: Sequence[np.ndarray],
    eps: float,
    threads: int = 1,
    timeout: float | None = None,
) -> TtpyResult:
    """Solve B·u = g to a relative residual `eps`, starting from g, with ttpy's default settings.

    The cores are (r, n, m, r') and (r, n, r'), the first being the fastest index. The times are those of
    ttpy's call alone, and the memory that of its process.
    """
    command = [ttpy_python(), "-B", str(Path(__file__).with_name("ttpy_worker.py"))]
    with tempfile.TemporaryDirectory(prefix="qttfem-") as name:
        folder = Path(name)
        np.savez(folder / "matrix.npz", *matrix_cores)
        np.savez(folder / "vector.npz", *vector_cores)
        (folder / "request.json").write_text(json.dumps({"eps": eps}))
        try:
            child = subprocess.run(
                [*command, name],
                env=with_threads(threads),
                capture_output=True,
                text=True,
                errors="replace",
                timeout=timeout,
            )
        except subprocess.TimeoutExpired:
            raise TtpyFailure(f"ttpy did not finish in {timeout:g} s") from None
        measured = read_reports(folder)
        if "peak_mb" not in measured:
            raise _failure(child)
        with np.load(folder / "solution.npz") as archive:
            cores = list(archive.values())
    return TtpyResult(cores, sweeps=child.stdout.count("amen_solve: swp=") or None, **measured)


def _failure(child: subprocess.CompletedProcess[str]) -> Exception:
    """A Python traceback is a fault of the worker or its environment; anything else is ttpy's own."""
    if "Traceback (most recent call last)" in child.stderr:
        return RuntimeError(f"the ttpy worker failed:\n{child.stderr}")
    if child.returncode == -9:
        return MemoryError("the system killed ttpy")
    last_words = " ".join((child.stdout + child.stderr).split())[-200:]
    return TtpyFailure(f"ttpy ended its process with code {child.returncode}: {last_words}")
