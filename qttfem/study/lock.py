"""One run of a study at a time. Unlike Snakemake's own lock, this one ends with the process that holds it."""

import fcntl
import os
from pathlib import Path

from qttfem.errors import InputError


def lock_until_exit(folder: Path) -> None:
    """Take the study's folder, and clear away what killed jobs had half written in it."""
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder / ".lock", os.O_CREAT | os.O_WRONLY, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(f"another run is at work in {folder}; wait for it, or stop it") from None
    for partial in folder.rglob(".*.partial.*"):
        partial.unlink(missing_ok=True)
