"""Where the solution changes quickly across a whole curve, so that thin cells should run along it."""

import math
from typing import Any

import numpy as np

from qttfem.solvers.meshes import arcs

_STEPS = 1e-6 * np.array([1, 0.5, 0.25])


def edge_exponent(material: Any, start: complex, end: complex, bulge: float) -> float:
    """λ such that a strip of width δ on the curve's left holds δ^(2λ) of the energy. Infinite if f is smooth.

    The source behaves like δ^β, and β is measured at three distances. Quadrature misses a share of ∫f·u
    over the strip, which is δ^(β + 1). Where that would be infinite, u must vanish like δ^(β + 2), and the
    integral is δ^(2β + 3).
    """
    if material.source.constant is not None:
        return math.inf
    feet = arcs.along(start, end, bulge, np.array([[0.31], [0.73]]))
    places = feet + 1j * (end - start) * _STEPS
    values = material.source(places.real, places.imag)
    changes = np.diff(values)
    with np.errstate(all="ignore"):
        powers = np.log2(changes[:, 0] / changes[:, 1])
    is_power = np.all(np.abs(changes) > 1e-10 * np.abs(values).max()) and np.ptp(powers) < 0.01
    if not is_power or (power := powers.mean()) > 0.98:
        return math.inf
    return max((power + 1) / 2 if power > -0.999 else power + 1.5, 0.01)


def thinness(material: Any, start: complex, end: complex) -> float:
    """The width of the layer that an anisotropic material has along the curve, relative to its length."""
    middle, along = (start + end) / 2, (end - start) / abs(end - start)
    a11, a12, a22 = (
        float(entry(middle.real, middle.imag)) if entry.constant is None else entry.constant
        for entry in material.coefficient
    )
    lengthwise = a11 * along.real**2 + 2 * a12 * along.real * along.imag + a22 * along.imag**2
    crosswise = a11 + a22 - lengthwise
    return math.sqrt(crosswise / lengthwise) if 0 < crosswise < lengthwise else 1.0
