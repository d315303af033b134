"""Circular arcs, given by their ends as complex numbers and their bulge, tan(angle/4). NumPy only."""

from __future__ import annotations

from typing import Any

import numpy as np


def as_complex(points: np.ndarray) -> np.ndarray:
    """Points (..., 2) as x + iy."""
    return points[..., 0] + 1j * points[..., 1]


def as_pairs(numbers: np.ndarray) -> np.ndarray:
    """Numbers x + iy as points (..., 2)."""
    return np.stack([numbers.real, numbers.imag], axis=-1)


def half_angle(bulge: Any) -> Any:
    """The angle between an arc and its chord, which is half the angle that the arc turns through."""
    return 2 * np.arctan(bulge)


def along(start: Any, end: Any, bulge: Any, fraction: Any) -> Any:
    """The point at a `fraction` of the arc's length. A bulge of 0 is a straight line."""
    half = half_angle(bulge)
    reach = fraction * np.sinc(fraction * half / np.pi) / np.sinc(half / np.pi)
    return start + (end - start) * reach * np.exp(1j * half * (fraction - 1))


def part(bulge: Any, fraction: Any) -> Any:
    """The bulge of a `fraction` of the arc."""
    return np.tan(fraction * np.arctan(bulge))
