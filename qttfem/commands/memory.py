"""Noticing that memory has run out, in the several forms that this takes."""

import errno
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MEGABYTE = 2**20
RESERVE = 100 * MEGABYTE
"""With less than this left, the kernel is about to kill the process without a word."""
LARGE = 300 * MEGABYTE
"""A smaller process is not to blame for a shortage, and is left to run."""
LIBRARIES = 360 * MEGABYTE
"""The address space that NumPy, SciPy and their two BLAS buffers need."""
MESSAGE = "out of memory: use a smaller d, a larger tolerance or fewer patches, or allow more memory"

PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")


def address_limit() -> float:
    """What `ulimit -v` and `ulimit -d` allow, in bytes."""
    if sys.platform == "win32":
        return math.inf
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=math.inf)


def reserve_blas(threads: int) -> None:
    """Under an address limit, let OpenBLAS take its buffers first. It aborts if it is refused one."""
    if address_limit() == math.inf or "numpy" in sys.modules:
        return
    if address_limit() < LIBRARIES + 150 * MEGABYTE * (threads - 1):
        raise MemoryError
    os.environ["OPENBLAS_NUM_THREADS"] = str(max(threads, 1))
    import numpy as np
    from scipy.linalg.blas import dgemm

    square = np.ones((256, 256))
    dgemm(1.0, square @ square, square)


def is_exhaustion(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, means that memory was refused."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        signs = ("failed to map segment", "cannot allocate memory", "bad_alloc", "can't start new thread")
        if not isinstance(error, ValueError) and any(sign in str(error).lower() for sign in signs):
            return True
        error = error.__cause__ or error.__context__
    return False


def is_nearly_gone() -> bool:
    """Whether this process, being large, has left the machine or its container less than `RESERVE`."""
    with suppress(OSError, KeyError):
        return _fields(PROC / "self/status")["VmRSS"] * 1024 > LARGE and left() < RESERVE
    return False


def left() -> float:
    """The bytes that the machine and any container still have to give. Only Linux tells."""
    with suppress(OSError, KeyError):
        machine = _fields(PROC / "meminfo")
        memory, swap = machine["MemAvailable"] * 1024, machine["SwapFree"] * 1024
        return min([memory + swap, *(_left_in(group, swap) for group in _control_groups())])
    return math.inf


def _control_groups() -> Iterator[Path]:
    """This process's control group and those around it. Docker and Slurm set their limits on one of them."""
    with suppress(OSError):
        for line in (PROC / "self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers in ("", "memory"):  # Versions 2 and 1.
                own = Path(name.lstrip("/"))
                yield from (CGROUPS / controllers / group for group in (own, *own.parents))


def _left_in(group: Path, free_swap: float) -> float:
    """Cached files do not count as used, since the kernel drops them first."""
    limit = min(_number(group / "memory.max"), _number(group / "memory.limit_in_bytes"))
    if limit == math.inf:
        return limit
    usage = _fields(group / "memory.stat")
    used = usage.get("anon", usage.get("total_rss", 0))
    return limit - used + min(free_swap, _number(group / "memory.swap.max"))


def _number(path: Path) -> float:
    """A limit. Where there is none, the file is missing or says "max"."""
    with suppress(OSError, ValueError):
        return int(path.read_text())
    return math.inf


def _fields(path: Path) -> dict[str, int]:
    rows = (line.split() for line in path.read_text(errors="replace").splitlines())
    return {row[0].rstrip(":"): int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}
