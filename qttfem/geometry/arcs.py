"""Circular arcs, given by their ends and their bulge, on arrays. A straight side has bulge 0.

The bulge is tan(θ/4) for an arc that turns counter-clockwise through θ, as in DXF. Such an arc swells to the
right of its chord. With points as complex numbers and h = θ/2, it is start + (end − start)·w(u), where

    w(u) = exp(ih(u − 1))·sin(hu) / sin(h),   0 ≤ u ≤ 1.

This runs evenly in angle, needs no centre, and so stays accurate however flat the arc is.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qttfem.geometry.plane import Points, dot, signed_area

Complexes = NDArray[np.complex128]

_DRAWN_STEP = np.radians(2)


def as_complex(points: Points) -> Complexes:
    """Return x + iy for points (…, 2)."""
    return points[..., 0] + 1j * points[..., 1]


def as_pairs(numbers: ArrayLike) -> Points:
    """Return the points (…, 2) of complex numbers."""
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1)


def swell(chord: complex, bulge: float, u: Points) -> Complexes:
    """Return the arc's offset from its chord, chord·(w(u) − u)."""
    half = 2 * np.arctan(bulge)
    return chord * (np.exp(1j * half * (u - 1)) * np.sin(half * u) / np.sin(half) - u)


def swell_slope(chord: complex, bulge: float, u: Points) -> Complexes:
    """Return the derivative of `swell` by u."""
    half = 2 * np.arctan(bulge)
    return chord * (np.exp(1j * half * (2 * u - 1)) * half / np.sin(half) - 1)


def arc_lengths(rings: Points, bulges: Points) -> Points:
    """Return the length (…, n) of each side of rings (…, n, 2)."""
    chords = np.roll(rings, -1, axis=-2) - rings
    return np.sqrt(dot(chords, chords)) / np.sinc(2 * np.arctan(bulges) / np.pi)


def curved_area(rings: Points, bulges: Points) -> Points:
    """Return the signed areas of rings (…, n, 2) whose side k, from point k to k + 1, has `bulges[…, k]`."""
    angle = 4 * np.arctan(bulges)
    # A circular segment has the area length²·(θ − sin θ)/(2θ²). The series avoids cancellation.
    small = np.abs(angle) < 0.03
    large = np.where(small, 1, angle)
    series = angle / 12 * (1 - angle**2 / 20 * (1 - angle**2 / 42))
    share = np.where(small, series, (large - np.sin(large)) / (2 * large**2))
    return signed_area(rings) + (share * arc_lengths(rings, bulges) ** 2).sum(axis=-1)


def trace(ring: Points, bulges: Points, step: float = _DRAWN_STEP) -> Points:
    """Return the ring (n, 2) with points added along its arcs, at most `step` radians apart."""
    starts = as_complex(ring)
    parts = []
    for start, chord, bulge in zip(starts, np.roll(starts, -1) - starts, bulges, strict=True):
        count = max(1, int(np.ceil(abs(4 * np.arctan(bulge)) / step)))
        u = np.arange(count) / count
        parts.append(start + chord * u + (swell(chord, bulge, u) if bulge else 0))
    return as_pairs(np.concatenate(parts))
