"""Locks that end with the process that holds them, as Snakemake's own does not."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qttfem.errors import InputError


def lock_until_exit(folder: Path, *others: Path) -> None:
    """Take a study's folder, and clear away what killed jobs had half written in it and in the `others`."""
    descriptor = _open(folder / ".lock")
    try:
        if not _lock(descriptor, wait=False):
            print(f"{folder} cannot be locked on this file system. Start no second run.", file=sys.stderr)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(f"another run is at work in {folder}; wait for it, or stop it") from None
    for top in (folder, *others):
        for partial in top.rglob(".*.partial*"):
            partial.unlink(missing_ok=True)


@contextmanager
def waiting_for(file: Path) -> Iterator[bool]:
    """Hold the lock `file` for the block, after whoever has it now. Yields whether there are locks at all."""
    descriptor = _open(file)
    try:
        yield _lock(descriptor, wait=True)
    finally:
        os.close(descriptor)


def _open(file: Path) -> int:
    file.parent.mkdir(parents=True, exist_ok=True)
    return os.open(file, os.O_CREAT | os.O_WRONLY, 0o666)


def _lock(descriptor: int, wait: bool) -> bool:
    """False where the file system has no locks, as Lustre by default."""
    import fcntl  # Windows lacks it, and is told so before any lock is taken.

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise
    except OSError:
        return False
    return True
