"""A random quadrature rule that crowds around sharp features, to measure a field and an error."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.field import Field, Indices, kinds_of, magnitude
from qttfem.tt.expansion.search import subdivided, thinned
from qttfem.tt.linalg import Array

_BEAM = 80
_COARSE_POINTS = 1024
"""The smooth parts get at least this many points for each unit of area."""
_BLIND_CELLS = 4096
"""A field without bounds is first looked at on this many cells."""
_SLIGHT = 1e-6
"""There, a bend below this share of the values is not followed: it may be round-off."""


@dataclass
class Survey:
    """Points (point, n) with their weights, levels and values. Σ weight·g(point) estimates ∫ g without bias.

    `invalid` marks the points without a finite value or a positive yardstick.
    """

    field: Field
    points: Array
    weights: Array
    levels: Indices
    values: Array
    invalid: np.ndarray

    @classmethod
    def of(cls, field: Field, tol: float, random: np.random.Generator) -> "Survey":
        """Quarter the boxes that may hide something, follow a few of each kind, and sample the others."""
        n = field.n
        first = 0 if field.hidden else int(np.log2(_BLIND_CELLS)) // n
        boxes = np.indices(n * [2**first]).reshape(n, -1).T / 2**first
        weights = np.full(len(boxes), 1 / len(boxes))
        glimpse = field(random.random((64, n)))
        negligible = max(tol, 1e-14) * (
            field.sizes(glimpse).min() if field.yardstick else np.abs(glimpse).mean()
        )
        parts = []
        for level in range(first, field.depth + 1):
            heights, kinds = field.hidden_in(boxes, level) if field.hidden else _bends(field, boxes, level)
            wild = (heights > negligible) & (level < field.depth)
            tame = int((~wild).sum())
            count = max(1, _COARSE_POINTS >> n * level, 32 // max(tame, 1))
            local = random.random((tame, count, n))
            points = field.inside(boxes[~wild], level, local).reshape(-1, n)
            parts.append((points, weights[~wild].repeat(count) / count, np.full(len(points), level)))
            if not wild.any():
                break
            beam = _BEAM if level > first else _BLIND_CELLS // 4
            drawn, weights = thinned(kinds[wild], weights[wild], heights[wild], beam, random)
            boxes, weights = subdivided(boxes[wild][drawn], level + 1), weights.repeat(2**n) / 2**n
        points, weights, levels = map(np.concatenate, zip(*parts, strict=True))
        values = field.raw(points)
        invalid = ~np.isfinite(values).all(axis=1)
        if field.yardstick:
            invalid |= np.isinf(field.sizes(values))
        values[invalid] = 0
        return cls(field, points, weights, levels, values, invalid)

    def integral(self, values: Array) -> float:
        """An estimate from above of a positive function's integral: three standard deviations are added."""
        terms = self.weights * values
        return float(1.25 * terms.sum() + 3 * np.linalg.norm(terms))

    @property
    def scale(self) -> float:
        """The least yardstick, or else the mean absolute value, away from a pole that has none."""
        if self.field.yardstick:
            return float(np.min(self.field.sizes(self.values), initial=1e150))
        masses = self._masses(magnitude(self.values))
        return float(masses.sum() if self.is_integrable else masses[: self.levels.min() + 4].sum())

    @property
    def decay(self) -> float:
        """The ratio of one level's share of ∫ |f| to that of the level before, near the last: ½ at a jump."""
        masses = self._masses(magnitude(self.values))
        late, early = masses[-8:-2].sum(), masses[-24:-18].sum()
        return float((late / early) ** (1 / 16)) if early else 0.5

    @property
    def is_integrable(self) -> bool:
        return self.decay < 0.98

    def unreached(self, values: Array) -> float:
        """The integral of a positive function over what lies below the last level, as a geometric series."""
        ratio = float(np.clip(self.decay, 0.5, 0.99))
        return float(self._masses(values)[-6:-2].mean() * ratio**3 / (1 - ratio))

    @cached_property
    def is_clear(self) -> np.ndarray:
        """Whether each point is so far from jumps and poles that the round-off of its position is slight."""
        return self.levels <= max(self.field.depth - 12, int(self.levels.min()))

    @cached_property
    def noise(self) -> Array:
        """A sample of the round-off at each point."""
        step = 28 * self.field.resolution
        return self.field.noise(np.clip(self.points, 2 * step, 1 - 2 * step), step)

    def _masses(self, values: Array) -> Array:
        """A function's integral over the boxes of each level."""
        return np.bincount(self.levels, self.weights * values, self.field.depth + 1)


def _bends(field: Field, origins: Array, level: int) -> tuple[Array, Indices]:
    """Stand in for `hidden` by the largest second difference across each cell's centre.

    Some reach into the neighbours, or else a curve that only grazes the cell would go unnoticed.
    """
    size, margin = 2.0**-level, 4 * field.resolution
    diagonals = legendre.corners(field.n)[: 2 ** (field.n - 1)] - 0.5
    arms = np.vstack([diagonals * max(0.5, 1 - 2 * margin / size), 2 * diagonals, np.eye(field.n)])
    centres = origins[:, None] + size / 2
    room = (np.minimum(centres, 1 - centres) - margin) / size
    arms = size * np.clip(arms, -room, room)
    middle, ends = field(centres), field(np.stack([centres - arms, centres + arms]))
    heights = magnitude(ends.mean(axis=0) - middle).max(axis=1)
    heights[heights < _SLIGHT * magnitude(ends).max(axis=(0, 2))] = 0
    return heights, kinds_of(heights, 0)
