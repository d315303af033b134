"""From samples to an expansion."""

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.expansion import Expansion
from qttfem.tt.expansion.field import Field
from qttfem.tt.expansion.rounding import Accuracy
from qttfem.tt.linalg import Array


def expand(field: Field, tol: float, mixing: Array) -> Expansion:
    """Expand a smooth function to the relative accuracy `tol`."""
    n = field.n
    for terms in (16, 32, 48):
        points, analysis = legendre.gauss(terms)
        values = field(np.stack(np.meshgrid(*n * [points], indexing="ij"), axis=-1))
        scale = float(field.yardstick(values).min() if field.yardstick else np.abs(values).mean())
        tail = legendre.transformed(analysis, np.moveaxis(values, -1, 0)[None])
        misfit = float(legendre.remainders(tail)[0, -2])
        if fits := misfit <= max(tol, 4e-15) * scale:
            break
    accuracy = Accuracy(tol, scale, field.pointwise)
    return Expansion(
        [],
        tail,
        accuracy,
        mixing,
        float(np.abs(values).max()),
        misfit,
        misfit / (scale or 1),
        "" if fits else "is not smooth",
        None if fits else n * (0.5,),
    )
