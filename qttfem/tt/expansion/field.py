"""What `expand` is told about a function."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qttfem.tt.linalg import Array

type Indices = NDArray[np.int64]
type Hidden = Callable[[Array, Array], tuple[Array, Indices]]

_CHUNK = 8192
"""So many points are evaluated at once, which keeps a formula's intermediate arrays in the cache."""


@dataclass(frozen=True)
class Field:
    """A function on [0, 1]^n, with what else is known of it.

    function
        Takes the n coordinates, as arrays of one shape, and returns that shape plus an axis of components.
    hidden
        Takes the lower and upper corners (box, n) of boxes. It bounds the height of any feature in each
        that is too sharp for a few samples to show, which is zero where the function is plainly smooth. It
        also labels the causes with a number. Without it, only samples are known.
    yardstick
        Takes values (…, component), and returns the positive size (…) that errors are relative to there.
        Without it, they are relative to the mean absolute value.
    pointwise
        Whether the accuracy must hold on every cell, and not just in the mean.
    resolution
        The least step of a coordinate that the function can feel.
    cost
        About how many array operations the function takes.
    """

    function: Callable[..., Array]
    n: int
    hidden: Hidden | None = None
    yardstick: Callable[[Array], Array] | None = None
    pointwise: bool = False
    resolution: float = 2.0**-53
    cost: int = 30

    @property
    def depth(self) -> int:
        """The last level whose cells hold several distinct points."""
        return max(4, int(-math.log2(8 * self.resolution)))

    @property
    def is_continuous(self) -> bool:
        """Whether the field is a boundary value, of which single points matter."""
        return self.pointwise and self.n == 1

    def raw(self, points: Array) -> Array:
        """The values (…, component) at points (…, n)."""
        flat = points.reshape(-1, self.n)
        with np.errstate(all="ignore"):
            parts = [self.function(*flat[k : k + _CHUNK].T) for k in range(0, max(len(flat), 1), _CHUNK)]
        return np.concatenate(parts).reshape(*points.shape[:-1], parts[0].shape[-1])

    def __call__(self, points: Array) -> Array:
        """The same, with zero where there is no finite value."""
        values = self.raw(points)
        values[~np.isfinite(values)] = 0
        return values

    def inside(self, origins: Array, level: int, local: Array) -> Array:
        """The points (cell, point, n) with the coordinates `local` ([cell,] point, n) in cells of a level.

        They stay clear of the cells' edges, where the function may be singular or jump.
        """
        size = 2.0**-level
        margin = min(4 * self.resolution / size, 0.25)
        offsets = np.broadcast_to(
            size * np.clip(local, margin, 1 - margin), (len(origins), local.shape[-2], self.n)
        )
        # Each coordinate lies contiguous in memory, which is several times faster.
        return np.moveaxis(np.add(origins.T[..., None], np.moveaxis(offsets, -1, 0), order="C"), 0, -1)

    def hidden_in(self, origins: Array, level: int) -> tuple[Array, Indices]:
        """The height of what each cell of a level may hide, and a kind that tells unlike cells apart."""
        if self.hidden is None:
            return np.zeros(len(origins)), np.zeros(len(origins), dtype=np.int64)
        low, high = self.inside(origins, level, np.array([[0.0], [1.0]])).swapaxes(0, 1)
        with np.errstate(all="ignore"):
            heights, causes = self.hidden(low, high)
        return heights, kinds_of(heights, causes)

    def sizes(self, values: Array) -> Array:
        """The yardstick of values (…, component), or infinity where it is not positive."""
        assert self.yardstick is not None
        with np.errstate(all="ignore"):
            sizes = self.yardstick(values)
        return np.where(sizes > 0, sizes, np.inf)

    def noise(self, points: Array, step: float) -> Array:
        """Samples (…, point) of the round-off, from second differences too short to feel any curvature."""
        # Even steps would not do: the round-off of evenly spaced numbers often lies on a straight line.
        back, on = np.random.default_rng(0).uniform(0.5, 1, (2, points.shape[-2], 1))
        direction = step * np.array([1.0, 0.77][: self.n])
        before, centre, after = self(np.stack([points - back * direction, points, points + on * direction]))
        return magnitude((on * (before - centre) + back * (after - centre)) / (back + on)) / math.sqrt(1.5)


def magnitude(values: Array) -> Array:
    """The Euclidean length over the last axis."""
    return (
        np.abs(values[..., 0]) if values.shape[-1] == 1 else np.sqrt(np.einsum("...c,...c", values, values))
    )


def kinds_of(heights: Array, causes: Indices | int) -> Indices:
    """One number for each combination of a cause and an order of magnitude."""
    return 256 * causes + np.floor(np.log2(np.clip(heights, 1e-100, 1e100)) / 4 + 0.4).astype(np.int64)
