"""Checking that a curved patch's map is one-to-one: det J is positive all over the closed square.

With that, and a boundary that does not cross itself, each point of the domain is covered exactly once.
"""

import numpy as np
from numpy.polynomial import chebyshev

from qttfem.geometry.mapping import PatchMap

_DEGREE = 24
"""det J is made of sines of at most one period, so a polynomial of this degree equals it to round-off."""
_NODES = chebyshev.chebpts1(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))


def is_one_to_one(patch_map: PatchMap) -> bool:
    """Tell whether det J is provably positive.

    Between the nodes of a grid of spacing h, a function falls below its least value on them by at most h²/8
    times the sum of its two second derivatives. Chebyshev coefficients bound those.
    """
    nodes = (_NODES + 1) / 2
    values = patch_map.inverse_jacobian(nodes[:, None], nodes)[1]
    coefficients = _TO_COEFFICIENTS @ values @ _TO_COEFFICIENTS.T
    bending = sum(np.abs(chebyshev.chebder(coefficients, 2, axis=axis)).sum() for axis in range(2))
    for cells in (16, 128, 1024):
        basis = chebyshev.chebvander(np.linspace(-1, 1, cells + 1), _DEGREE)
        least = (basis @ coefficients @ basis.T).min() - 1e-9 * np.abs(values).max()
        if least <= 0:
            return False
        if least > (2 / cells) ** 2 / 8 * bending:
            return True
    return False
