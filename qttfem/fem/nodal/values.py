"""Point values of a train of nodal values."""

import numpy as np

from qttfem.tt.linalg import Array
from qttfem.tt.train import Train
from qttfem.tt.zorder import z_digits


def interpolant(train: Train, xi: Array, eta: Array) -> Array:
    """The bilinear interpolant and its derivatives by ξ and η at reference points, from four entries each."""
    d = len(train)
    elements = 2**d - 1
    i, j = (np.clip(x * elements, 0, elements - 1).astype(int) for x in (xi, eta))
    s, t = xi * elements - i, eta * elements - j
    u00, u10, u01, u11 = (train.entries(z_digits(i + a, j + b, d)) for b in (0, 1) for a in (0, 1))
    twist = u11 - u10 - u01 + u00
    value = u00 + s * (u10 - u00) + t * (u01 - u00) + s * t * twist
    return np.column_stack([value, elements * (u10 - u00 + t * twist), elements * (u01 - u00 + s * twist)])
