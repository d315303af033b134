"""What a job may need, and what the machine has."""

import math
import os
from contextlib import suppress
from pathlib import Path

from qttfem.study.points import Point

# Measured peaks, rounded up. For DOLFINx they include the making of the mesh, which `peak_mb` leaves out.
START_MB = 400
MB_PER_MILLION_VERTICES = {"dolfinx-cg": 850, "dolfinx-direct": 1500, "dolfinx-p2": 3800}
MB_PER_LEVEL = 60


def memory_needed_mb(point: Point, limit: float) -> int:
    """An estimate from above, but no more than the job can hold before it is stopped at `limit`."""
    if point.kind == "references":
        growth = MB_PER_MILLION_VERTICES[point.settings["solver"]] * point.settings["vertices"] / 1e6
    else:
        growth = MB_PER_LEVEL * point.settings["d"]
    return math.ceil(START_MB + min(growth, limit))


def minutes_needed(point: Point) -> int:
    """A cluster must not end a job before its own time limit does, or there would be no record of it."""
    return math.ceil(point.time_limit / 60) + 1


def size(point: Point) -> float:
    """Roughly the logarithm of the cost. Large points start first, so that no core idles at the end."""
    if point.kind == "references":
        return math.log(point.settings["vertices"], 4) - 3
    return point.settings["d"] + 3 * (point.settings.get("solver") == "ttpy")


def machine_memory_mb() -> int:
    """Physical memory, or a container's share of it."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            sizes.append(int(Path("/sys/fs/cgroup", limit).read_text()))
    return min(sizes) // 2**20
