"""What `expand` is told about a function."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qttfem.tt.linalg import Array


@dataclass(frozen=True)
class Field:
    """A function on [0, 1]^n, with what else is known of it.

    function
        Takes the n coordinates, as arrays of one shape, and returns that shape plus an axis of components.
    hidden
        Takes the lower and upper corners (box, n) of boxes, and bounds the height of any feature in each
        that is too sharp for a few samples to show. It is zero where the function is plainly smooth.
    yardstick
        Takes values (…, component), and returns the positive size (…) that errors are relative to there.
        Without it, they are relative to the mean absolute value.
    pointwise
        Whether the accuracy must hold on every cell, and not just in the mean.
    resolution
        The least step of a coordinate that the function can feel.
    """

    function: Callable[..., Array]
    n: int
    hidden: Callable[[Array, Array], Array] | None = None
    yardstick: Callable[[Array], Array] | None = None
    pointwise: bool = False
    resolution: float = 2.0**-53

    def __call__(self, points: Array) -> Array:
        """The values (…, component) at points (…, n)."""
        with np.errstate(all="ignore"):
            return self.function(*np.moveaxis(points, -1, 0))
