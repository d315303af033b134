"""What a job may need, and what the machine has."""

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

from qttfem.errors import InputError
from qttfem.solvers.interface import Solver
from qttfem.solvers.registry import why_missing
from qttfem.study.limits import LONG_RUN, Limits
from qttfem.study.points import Point

START_MB = 400
UNKNOWN_MB = 1000
"""For a solver that gives no estimate of its own."""
MB_PER_LEVEL = {"eranks": 60, "assembly": 60, "ordering": 200}


def growth_mb(point: Point, solver: Solver | None) -> float:
    """An estimate of what the point adds to a fresh process."""
    if not solver:
        return MB_PER_LEVEL[point.kind] * point.settings["d"]
    with suppress(Exception, SystemExit):  # If the solver is broken, its row will say so.
        return max(0, int(solver.ask("memory_mb", point.solver_settings, default=UNKNOWN_MB)))
    return UNKNOWN_MB


def memory_needed_mb(point: Point, solver: Solver | None, limit: float) -> int:
    """An estimate from above, but no more than the job can hold before it is stopped at `limit`."""
    return math.ceil(START_MB + min(growth_mb(point, solver), limit))


def minutes_needed(point: Point) -> int:
    """A cluster must not end a job before its own limits do, or there would be no record of it."""
    repeats = (point.repeats - 1) * min(2 * LONG_RUN, point.time_limit)
    return math.ceil((Limits(point.time_limit).wall_seconds + repeats) / 60) + 1


def why_waiting(point: Point, solver: Solver | None, cores: int) -> str:
    """Why the point cannot run here and now, though it may later."""
    if point.threads > cores:
        return f"it needs {point.threads} cores, and the workflow was given {cores}"
    return why_missing(solver) if solver else ""


def check_system() -> None:
    if sys.platform != "linux":
        raise InputError(
            "a study measures time and memory through Linux's /proc. Run it on Linux, in a container or "
            "under WSL. `qttfem solve` works here."
        )


def machine_memory_mb(groups: Path = Path("/sys/fs/cgroup"), own: Path = Path("/proc/self/cgroup")) -> int:
    """Physical memory, or the tightest limit of this process's control groups and of those above them."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    paths = {Path("/")}
    with suppress(OSError):
        paths |= {Path(line.split(":", 2)[-1]) for line in own.read_text().splitlines()}
    for group in {str(above).lstrip("/") for path in paths for above in (path, *path.parents)}:
        for limit in (groups / group / "memory.max", groups / "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                sizes.append(int(limit.read_text()))
    return min(sizes) // 2**20
