"""The domains that need no file.

The triangle and the star are those of the paper, with the coordinates of its authors' repository,
github.com/RerRayne/qtt-laplace. Each of their patches starts at the centre.
"""

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.problem.domain import Domain


def _fan(centre: Points, spokes: Points, tips: Points) -> Points:
    """Return the patches (centre, spoke k, tip k, spoke k + 1)."""
    return np.stack([np.broadcast_to(centre, tips.shape), spokes, tips, np.roll(spokes, -1, axis=0)], axis=1)


def _triangle() -> Points:
    tips = np.array([(0, 0), (2.8, 0.3), (2, 2.71828)])
    return _fan(tips.mean(axis=0), (np.roll(tips, 1, axis=0) + tips) / 2, tips)


def _star() -> Points:
    spokes = np.array([(110, 58), (98, 94), (62, 94), (50, 58), (80, 36)], dtype=float)
    tips = np.array([(160, 94), (80, 148), (0, 94), (30, 0), (130, 0)], dtype=float)
    return _fan(np.array([80.0, 68.0]), spokes, tips) / 60


def _unit_squares(*origins: tuple[int, int]) -> Points:
    return np.array(origins, dtype=float)[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]


_PATCHES = {
    "triangle": _triangle(),
    "star": _star(),
    "square": _unit_squares((0, 0)),
    "lshape": _unit_squares((-1, -1), (-1, 0), (0, 0)),
}
BUILT_IN = tuple(_PATCHES)


def built_in(name: str) -> Domain:
    """Return the domain with one of the names in `BUILT_IN`."""
    return Domain.from_patches(_PATCHES[name], name=name)
