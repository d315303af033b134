"""A cheap solution of any problem, for the picture of its domain."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qttfem.api.solve import solve
from qttfem.io.domains import load_domain

ATTEMPTS: list[dict[str, Any]] = [{"tol": 1e-3}, {"d": 4, "eps": 1e-3}]
CPU_SECONDS = 10


def save_picture(domain_file: Path, output: Path) -> None:
    """Save the first solution that comes in time. If none does, the file is empty, and the study goes on.

    A fixed grid that has not converged may have missed the data altogether, so its picture would mislead. So
    would that of a solve whose error may be as large as its energy.
    """
    domain = load_domain(domain_file)
    for settings in ATTEMPTS:
        try:
            with _cpu_limit(CPU_SECONDS):
                solution = solve(domain, **settings)
        except Exception as error:  # No picture is worth the study's report.
            print(f"no solution with {settings}: {type(error).__name__}: {error}")
            continue
        is_near = "tol" in settings and (solution.error_estimate or 0) < abs(solution.energy)
        if solution.status == "converged" or (solution.status == "stalled" and is_near):
            return solution.save(output)
        print(f"no solution with {settings}: {solution.reason}")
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
