"""Comparing the rough cells of a level at shared points, to find a few that span the rest."""

import numpy as np

from qttfem.tt.expansion.cells import RARE, Cells, is_rare
from qttfem.tt.expansion.field import Indices
from qttfem.tt.expansion.fitting import scattered
from qttfem.tt.expansion.skeleton import Skeleton, skeleton
from qttfem.tt.linalg import Array

_MOST_PINS = 512
_SPIKY = 1e5
"""Next to a pole the round-off may be this much larger than in the rest of the cell."""


def compare(cells: Cells, rough: Indices, count: int, most: int) -> Skeleton:
    """The skeleton of some cells, by their values at `count` shared points and at each other's pins."""
    field = cells.field
    _, owners, local = cells.pinned()
    shared = np.vstack([scattered(count, field.n), local[np.isin(owners, rough)][-count:]])
    points = field.inside(cells.origins[rough], cells.level, shared)
    rows = field(points).reshape(len(rough), -1) / np.sqrt(len(shared))

    allowed = cells.allowed[rough]
    delicate = (cells.kinds[rough] != 0) & (allowed < _SPIKY * cells.noise[rough])
    if delicate.any():
        jitter = field.resolution * np.random.default_rng(0).uniform(-2, 2, shared.shape)
        moved = field(points[delicate] + jitter).reshape(-1, rows.shape[1]) / np.sqrt(len(shared))
        allowed[delicate] = np.maximum(allowed[delicate], 3 * np.linalg.norm(moved - rows[delicate], axis=1))

    sizes = np.maximum(np.linalg.norm(rows, axis=1), cells.sizes[rough]) + 16 * allowed
    return skeleton(np.hstack([rows, _marks(cells, rough, sizes)]), allowed, most)


def _marks(cells: Cells, rough: Indices, sizes: Array) -> Array:
    """A column for each kind, so that what one cell hides is neither lost nor copied into others.

    Where a kind is rare, each of its cells has a column of its own.
    """
    kinds = cells.kinds[rough]
    labels = np.where(is_rare(cells.kinds, RARE)[rough], -1 - rough, np.unique(kinds, return_inverse=True)[1])
    marked = labels[:, None] == np.unique(labels[kinds != 0])
    return marked * np.where(marked, sizes[:, None], np.inf).min(axis=0)


def moved_pins(cells: Cells, rough: Skeleton) -> Array:
    """The pins of the rough cells, each moved to the chosen cell that does most to stand for its own."""
    _, owners, local = cells.pinned()
    weights = np.abs(rough.weights[owners])
    moved = cells.origins[rough.chosen[weights.argmax(axis=1)]] + 2.0**-cells.level * local
    return moved[weights.any(axis=1)][:_MOST_PINS]
