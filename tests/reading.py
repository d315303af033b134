"""Helpers for the tests of readers. They measure what was read without the package's geometry."""

import numpy as np
import pytest

from qttfem.io.entries import read_entries
from qttfem.progress import listening


def ring_area(ring):
    """The shoelace formula, plus the circular segment beyond each chord."""
    if isinstance(ring, dict):
        return np.pi * ring["radius"] ** 2
    items = list(ring)
    corners = [complex(*map(float, item)) for item in items if not isinstance(item, dict)]
    area = sum((a.conjugate() * b).imag for a, b in zip(corners, np.roll(corners, -1), strict=True)) / 2
    for index, item in enumerate(items):
        if isinstance(item, dict):
            start, middle, end = (
                complex(*p) for p in (items[index - 1], item["through"], (items * 2)[index + 1])
            )
            angle = 2 * np.angle((end - middle) / (middle - start))
            area += (abs(end - start) / np.sin(angle / 2)) ** 2 / 8 * (angle - np.sin(angle))
    return abs(area)


class Read:
    """A file's keys, and the notices that reading it gave."""

    def __init__(self, path, content=None):
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        self.notices = []
        with listening(notices=self.notices.append):
            self.entries = read_entries(path)

    @property
    def shape(self):
        """The area, and the number of holes."""
        holes = self.entries.get("holes", [])
        return pytest.approx(ring_area(self.entries["vertices"]) - sum(map(ring_area, holes))), len(holes)

    def says(self, words):
        return any(words in notice for notice in self.notices)
