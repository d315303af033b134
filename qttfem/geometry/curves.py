"""One side, straight or a circular arc, between points that are complex numbers. `arcs` has the formula."""

from cmath import phase, rect
from collections.abc import Sequence
from itertools import pairwise
from math import atan, copysign, pi, sin, sqrt, tan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Curve(NamedTuple):
    """A segment, or an arc of less than a half circle."""

    start: complex
    end: complex
    bulge: float = 0.0

    @property
    def turn(self) -> float:
        """The angle through which the tangent turns to the left."""
        return 4 * atan(self.bulge)

    @property
    def length(self) -> float:
        """The length along the curve."""
        half = self.turn / 2
        return abs(self.end - self.start) * (half / sin(half) if half else 1)

    @property
    def curvature(self) -> float:
        """The reciprocal of the radius, positive if the curve turns left."""
        return self.turn / self.length

    def reverse(self) -> "Curve":
        """The same curve, run backwards."""
        return Curve(self.end, self.start, 0 - self.bulge)

    def at(self, u: float) -> complex:
        """The point at the fraction u of the length. Outside [0, 1], the line or circle goes on."""
        half = self.turn / 2
        share = rect(sin(half * u) / sin(half), half * (u - 1)) if half else u
        return self.start + (self.end - self.start) * share

    def tangent(self, u: float) -> complex:
        """The direction at the fraction u, as long as the chord."""
        return (self.end - self.start) * rect(1, self.turn * (u - 0.5))

    def fraction(self, point: complex) -> float:
        """The u for which `at` comes nearest to the point."""
        chord = self.end - self.start
        if not self.bulge:
            return ((point - self.start) / chord).real
        local = (point - self.at(0.5)) * abs(chord) / chord
        return 0.5 + phase(1 + 1j * self.curvature * local) / self.turn

    def nearest(self, point: complex) -> complex:
        """The curve's point that is nearest to the given one."""
        u = self.fraction(point)
        return self.start if u <= 0 else self.end if u >= 1 else self.at(u)

    def distance(self, point: complex) -> float:
        """The distance from a point."""
        return abs(self.nearest(point) - point)

    def through(self, points: Sequence[complex]) -> list["Curve"]:
        """The pieces between points that lie along the curve, in order."""
        if not points:
            return [self]
        stops = [(self.start, 0.0), *((point, self.fraction(point)) for point in points), (self.end, 1.0)]
        return [Curve(a, b, tan(self.turn * (v - u) / 4)) for (a, u), (b, v) in pairwise(stops)]

    def approaches(self, other: "Curve") -> list[complex]:
        """The inner points at which this curve crosses the other's line or circle, or else nearly touches it.

        A curve from a to b with half turn h consists of the z with (z − a)/(b − z) = τ·exp(−ih), τ > 0. That
        parametrises this one and gives an equation for the other, and the two make a quadratic in τ.
        """
        own, theirs = rect(1, -self.turn / 2), rect(1, other.turn / 2)
        p0, p1 = self.start - other.start, (self.end - other.start) * own
        q0, q1 = (other.end - self.start).conjugate(), ((other.end - self.end) * own).conjugate()
        a, b, c = ((theirs * term).imag for term in (p1 * q1, p0 * q1 + p1 * q0, p0 * q0))
        larger = -(b + copysign(sqrt(max(b * b - 4 * a * c, 0)), b)) / 2
        roots = [top / bottom for top, bottom in ((larger, a), (c, larger)) if bottom]
        shares = [root * own / (1 + root * own) for root in roots if 1e-12 < root < 1e12]
        return [self.start + (self.end - self.start) * share for share in shares]


def encloses(curves: Sequence[Curve], points: ArrayLike) -> NDArray[np.bool_]:
    """Tell which points (n,) the closed loops of `curves` wind around counter-clockwise.

    From a point off it, a curve of half turn h is seen under an angle between h − π and h + π.
    """
    places = np.asarray(points, dtype=complex)
    winding = np.zeros(places.shape)
    for curve in curves:
        half = curve.turn / 2
        winding += half + np.angle((curve.end - places) * np.conj(curve.start - places) * rect(1, -half))
    return winding > pi
