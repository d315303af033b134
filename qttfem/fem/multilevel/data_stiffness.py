"""The tensor K = adj(J)·a·adj(J)ᵀ / det J, which turns ∫ a∇u·∇v on a patch into an integral on the square.

An error δK changes the energy by a share of at most |K^(−½)·δK·K^(−½)|, however long and thin the patch is.
So the train holds L⁻¹·K·L⁻ᵀ, where L·Lᵀ is a typical K, and its error is measured by its smaller eigenvalue.
"""

import math

import numpy as np

from qttfem.fem.multilevel.data_fields import Chart
from qttfem.problem.formula import Formula
from qttfem.tt.expansion import Expansion, expand
from qttfem.tt.linalg import Array

type Coefficient = tuple[Formula, Formula, Formula]

_TYPICAL = np.array([[0.2113, 0.7319, 0.3271, 0.8087], [0.3137, 0.1871, 0.7933, 0.6829]])
_ENTRIES = ([0, 0, 1], [0, 1, 1])
_UNITS = np.array([[[1, 0], [0, 0]], [[0, math.sqrt(0.5)], [math.sqrt(0.5), 0]], [[0, 0], [0, 1]]])
"""An orthonormal basis of the symmetric matrices. The train holds the coordinates in it."""


def expand_stiffness(chart: Chart, coefficient: Coefficient, tol: float) -> tuple[Expansion, Array]:
    """The expansion of (K11, K12, K22), and the typical K (2, 2) that is the identity in its own units."""
    k11, k12, k22 = _tensor(chart, coefficient, np.eye(2), *_TYPICAL).mean(axis=0)
    typical = np.array([[k11, k12], [k12, k22]])
    if chart.map.is_affine and all(entry.constant is not None for entry in coefficient):
        return Expansion.constant(typical[_ENTRIES], 2), typical
    if chart.map.is_affine and _is_scalar(coefficient):
        a = coefficient[0]
        unit = float(a(*chart.position(*_TYPICAL)).mean())

        def scalar(s: Array, t: Array) -> Array:
            return a(*chart.position(s, t))[..., None] / unit

        field = chart.field(scalar, [a], 1 / unit, lambda values: values[..., 0], pointwise=True)
        return expand(field, tol, typical[_ENTRIES][:, None]), typical

    factor = np.linalg.cholesky(typical)
    inverse = np.linalg.inv(factor)

    def tensor(s: Array, t: Array) -> Array:
        return _tensor(chart, coefficient, inverse, s, t) * [1, math.sqrt(2), 1]

    mixing = (factor @ _UNITS @ factor.T).transpose(1, 2, 0)[_ENTRIES]
    adjugate, determinant = chart.map.inverse_jacobian(*_TYPICAL)
    gain = float(np.max(np.square(inverse @ adjugate).sum(axis=(1, 2)) / determinant))
    field = chart.field(tensor, coefficient, gain, _smaller_eigenvalue, pointwise=True)
    return expand(field, tol, mixing), typical


def _is_scalar(coefficient: Coefficient) -> bool:
    a11, a12, a22 = coefficient
    return a12.constant == 0 and a11.program == a22.program and a11.function is a22.function


def _tensor(chart: Chart, coefficient: Coefficient, frame: Array, s: Array, t: Array) -> Array:
    """The entries (…, 3) of frame·K·frameᵀ."""
    adjugate, determinant = chart.map.inverse_jacobian(s, t)
    (p, q), (u, v) = np.tensordot(frame, np.moveaxis(adjugate, (-2, -1), (0, 1)), 1)
    points = chart.position(s, t) if any(entry.constant is None for entry in coefficient) else (0.0, 0.0)
    if _is_scalar(coefficient):
        entries = [p * p + q * q, p * u + q * v, u * u + v * v]
        return np.stack(entries, axis=-1) * (coefficient[0](*points) / determinant)[..., None]
    a11, a12, a22 = (entry(*points) / determinant for entry in coefficient)
    first, second = a11 * p + a12 * q, a12 * p + a22 * q
    entries = [first * p + second * q, first * u + second * v, a11 * u * u + 2 * a12 * u * v + a22 * v * v]
    return np.stack(entries, axis=-1)


def _smaller_eigenvalue(values: Array) -> Array:
    k11, k12, k22 = values[..., 0], values[..., 1] * math.sqrt(0.5), values[..., 2]
    larger = (k11 + k22) / 2 + np.hypot((k11 - k22) / 2, k12)
    return (k11 * k22 - k12**2) / larger
