"""Cell widths that keep the full order of convergence where u ~ r^λ.

For elements of degree p, the width h·(r/R)^μ with μ = 1 − λ/(p + 1) gives every cell the same error. The cell
at the point has the error (its width)^(2λ), which is made a small part of the whole, (h/R)^(2p).
Lengths are in units of √area.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.sketch import Sketch

REACH = 0.11
"""R for each degree."""
AT_ARCS = 0.5
"""From afar, a small hole or fillet looks like a singular point. This is taken for its λ."""


@dataclass(frozen=True)
class Grading:
    """Points (n,) with their exponents, and the radius within which each has no more effect."""

    points: np.ndarray
    exponents: np.ndarray
    radii: np.ndarray
    degree: int
    refinements: int

    @classmethod
    def of(
        cls, sketch: Sketch, origin: complex, scale: float, degree: int, refinements: int
    ) -> "Grading | None":
        """None if nothing holds this degree back."""
        harmful = sketch.exponents <= degree - 1e-6
        rows = [(*row, 0.0) for row in zip(sketch.points[harmful], sketch.exponents[harmful], strict=True)]
        for curve in (curve for curve in sketch.curves if curve.bulge):
            start, end = sketch.points[[curve.start, curve.end]]
            radius = abs((end - start) / math.sin(arcs.half_angle(curve.bulge))) / 2 / scale
            if radius < REACH * degree:
                rows.append((arcs.along(start, end, curve.bulge, 0.5), AT_ARCS, radius))
        if not rows:
            return None
        points, exponents, radii = map(np.array, zip(*rows, strict=True))
        return cls((points - origin) / scale, exponents, radii, degree, refinements)

    def widths(self, width: float, narrowest: float) -> Callable[[complex], float]:
        """The width at a place, for a mesh whose widest cells have `width` before it is refined."""
        powers, reach, split = (
            1 - self.exponents / (self.degree + 1),
            REACH * self.degree,
            2**self.refinements,
        )
        refined = min(width / split / reach / 2, 0.5)
        at_points = np.maximum(split * reach * refined ** ((self.degree + 1) / self.exponents), narrowest)

        def at(place: complex) -> float:
            distances = np.maximum(np.abs(self.points - place), self.radii)
            wanted = np.minimum(width * (distances / reach) ** powers, distances)
            return min(width, float(np.maximum(wanted, at_points).min()))

        return at
