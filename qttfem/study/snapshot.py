"""The tracked copy of a study's tables and figures."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from qttfem.files import atomic

PUBLISHED_SUFFIXES = (".csv", ".json", ".png")
HEADER_ONLY = ("traces.csv",)
"""Larger than all the other tables together, and shown by a figure."""


def publish(study: str, files: Iterable[str]) -> None:
    """Make results/published/STUDY and figures/published/STUDY hold just the small ones of `files`."""
    small = [file for file in map(Path, files) if file.suffix in PUBLISHED_SUFFIXES]
    for top in ("results", "figures"):
        folder = Path(top, "published", study)
        folder.mkdir(parents=True, exist_ok=True)
        wanted = {folder / file.name: file for file in small if file.parent == Path(top, study)}
        for target, file in wanted.items():
            with atomic(target) as partial:
                if file.name in HEADER_ONLY:
                    partial.write_bytes(file.read_bytes().splitlines(keepends=True)[0])
                else:
                    shutil.copyfile(file, partial)
        for stale in set(folder.iterdir()) - set(wanted):
            if stale.suffix in PUBLISHED_SUFFIXES:
                stale.unlink()
