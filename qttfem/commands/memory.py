"""Noticing that memory has run out, in the several forms that this takes."""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

MEGABYTE = 2**20
RESERVE = 100 * MEGABYTE
"""With less than this left, the kernel is about to kill the process without a word."""
LIBRARIES = 360 * MEGABYTE
"""The address space that NumPy, SciPy and their two BLAS buffers need."""
MESSAGE = "out of memory: use a smaller d, a larger tolerance or fewer patches, or allow more memory"

_CGROUP = Path("/sys/fs/cgroup")


def address_limit() -> float:
    """What `ulimit -v` and `ulimit -d` allow, in bytes."""
    if sys.platform == "win32":
        return float("inf")
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=float("inf"))


def reserve_blas(threads: int) -> None:
    """Under an address limit, let OpenBLAS take its buffers first. It aborts if it is refused one."""
    if address_limit() == float("inf") or "numpy" in sys.modules:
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
    with suppress(OSError, KeyError):  # These files are Linux's.
        if _fields(Path("/proc/self/status"))["VmRSS"] * 1024 > 3 * RESERVE:
            machine = _fields(Path("/proc/meminfo"))
            swap = machine["SwapFree"] * 1024
            return min(machine["MemAvailable"] * 1024, _left_in_container()) + swap < RESERVE
    return False


def _left_in_container() -> float:
    with suppress(OSError, KeyError, ValueError):  # Without a limit the file says "max".
        group = _CGROUP / Path("/proc/self/cgroup").read_text().rpartition("::/")[2].strip()
        return int((group / "memory.max").read_text()) - _fields(group / "memory.stat")["anon"]
    return float("inf")


def _fields(path: Path) -> dict[str, int]:
    rows = (line.split() for line in path.read_text(errors="replace").splitlines())
    return {row[0].rstrip(":"): int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}
