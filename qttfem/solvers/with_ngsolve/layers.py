"""How many layers of geometrically shrinking cells each singular point and curve gets."""

import math
from dataclasses import dataclass

import numpy as np

from qttfem.solvers.meshes.edge_layers import edge_exponent, thinness
from qttfem.solvers.meshes.labels import NONE, Labels
from qttfem.solvers.meshes.sketch import Curve, Sketch

RATIO = 0.25
"""Of the widths of two layers in a row."""
DEPTH = 0.8
"""Layers for each order where λ = 1. The innermost cells hold RATIO^(2λ·layers) of the energy."""
RESOLVED = 1e-12
"""No cell is smaller than this, relative to its coordinates."""
SMALLEST = 1e-60


@dataclass(frozen=True)
class Layers:
    """Those that make each singularity's error as small as that of the order, on cells of a given width."""

    sketch: Sketch
    labels: Labels
    origin: complex
    width: float
    order: int

    def at_points(self) -> np.ndarray:
        """(n,), for the points of the sketch."""
        points = self.sketch.points
        return self._count(self.sketch.exponents, np.maximum(np.abs(points), np.abs(points - self.origin)))

    def at_curves(self, parallel: bool) -> np.ndarray:
        """(k, 2), on the left and the right of each curve: none, but for rough sources and anisotropy.

        `parallel` layers end squarely, so that only the coordinates across the curve limit their depth.
        """
        layers = np.zeros((len(self.sketch.curves), 2), int)
        for number, curve in enumerate(self.sketch.curves):
            ends = self.sketch.points[[curve.start, curve.end]]
            coordinates = np.concatenate([ends, ends - self.origin])
            reach = _across(coordinates, ends[1] - ends[0]) if parallel else np.abs(coordinates).max()
            layers[number] = self._at_face(curve, 0, reach), self._at_face(curve, 1, reach)
        return layers

    def _at_face(self, curve: Curve, face: int, reach: float) -> int:
        if curve.materials[face] == NONE:
            return 0
        material = self.labels.materials[curve.materials[face]]
        start, end = self.sketch.points[
            [curve.end, curve.start] if face else [curve.start, curve.end]
        ].tolist()
        exponent = edge_exponent(material, start, end, -curve.bulge if face else curve.bulge)
        for_source = 0 if exponent == math.inf else int(self._count(np.array(exponent), np.array(reach)))
        share = thinness(material, start, end)
        return max(for_source, 1 + int(math.log(share, RATIO)) if share < RATIO else 0)

    def _count(self, exponents: np.ndarray, reach: np.ndarray) -> np.ndarray:
        possible = np.log(np.maximum(RESOLVED * reach / self.width, SMALLEST)) / np.log(RATIO)
        return np.floor(np.clip(possible, 0, DEPTH * self.order / exponents)).astype(int)


def _across(points: np.ndarray, direction: complex) -> float:
    """The size of those coordinates that measure the distance from a line. It is 0 on an axis."""
    return np.max(np.abs(points.real * direction.imag) + np.abs(points.imag * direction.real)) / abs(
        direction
    )
