"""A cheap solution of any problem, for the picture of its domain."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qttfem.api.solve import solve
from qttfem.io.domains import load_domain

POISSON: list[dict[str, Any]] = [{"d": 6}, {"d": 4}]
GENERAL: list[dict[str, Any]] = [{"tol": 1e-3}, {"d": 5, "eps": 1e-3}]
CPU_SECONDS = 10


def save_picture(domain_file: Path, output: Path) -> None:
    """Save the first solution that comes in time. If none does, the file is empty, and the study goes on."""
    domain = load_domain(domain_file)
    for settings in GENERAL if domain.beyond_poisson else POISSON:
        try:
            with _cpu_limit(CPU_SECONDS):
                solution = solve(domain, **settings)
        except Exception as error:  # No picture is worth the study's report.
            print(f"no solution with {settings}: {type(error).__name__}: {error}")
        else:
            return solution.save(output)
    output.write_bytes(b"")


@contextmanager
def _cpu_limit(seconds: float) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise TimeoutError(f"it takes more than {seconds:g} s")

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
