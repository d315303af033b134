"""A function on a 2^d × 2^d grid as a train in z-order, from few samples.

The train is built from the coarsest digit down. On each cell of the quadtree the function is a combination
of a few polynomials, held by their values at Chebyshev points. Quartering the cell restricts them, and an
SVD then drops the dependent ones and leaves a core. A cell on which no polynomial fits is sampled again
after quartering, down to cells so small that the samples are the grid points themselves.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from qttfem.tt.linalg import Array, split
from qttfem.tt.train import Train

POINTS = 16
MAX_ROUGH_CELLS = 300
QUARTERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
_CHEBYSHEV = -np.cos(np.linspace(0, np.pi, POINTS))
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_CHEBYSHEV, POINTS - 1))


class UnresolvedError(ValueError):
    """The function is not finite, or too rough for the tolerance."""


def interpolate(
    function: Callable[[Array, Array], Array],
    d: int,
    eps: float,
    first_level: int = 0,
    witnesses: Array | None = None,
) -> Train:
    """A train of `function(i, j)`, within about a relative `eps` in the Frobenius norm.

    The function takes real indices of any shape and returns that shape plus one axis of components. The
    train has d + 1 cores, of which the first takes the component. No cell coarser than `first_level` is
    trusted to be smooth, which guards against features that fall between the first samples. `witnesses`
    (n, 2) are nodes at which such features may lie. A cell's polynomial must fit the function there too.
    """
    rough = np.zeros((1, 2))  # The origins of the cells that no polynomial fits yet.
    cores = []
    smooth = np.zeros(0)  # (polynomial, component, i, j)
    scale = 0.0
    for level in range(1, d + 1):
        size = 2 ** (d - level)
        cells = (rough[:, None] + size * QUARTERS).reshape(-1, 2)
        known = [_quarter(smooth, size)] if level > 1 else []
        fits = np.zeros(0, dtype=bool)
        if len(cells):
            samples = _sample(function, cells, size)
            scale = max(scale, float(np.abs(samples[np.isfinite(samples)]).max(initial=0)))
            # An error on one cell weighs less in the norm the smaller the cell is.
            error = max(eps, 1e-14) * scale * 2 ** (level / 2)
            fits = _fits(samples, size, error) & (level >= first_level or size <= POINTS)
            if witnesses is not None and size > POINTS:
                fits[fits] = ~_belied(function, witnesses, cells[fits], samples[fits], size, 100 * error)
            known.append(np.where(fits[:, None, None, None], samples, 0.0))
        rough = cells[~fits]
        if len(rough) > MAX_ROUGH_CELLS:
            raise UnresolvedError(f"it is still rough on {len(rough)} cells of {size} × {size} nodes")

        rows = np.concatenate(known)  # One for each (function of the parent cell, quarter).
        matrix = rows.reshape(len(rows), -1)
        basis, rest = split(matrix, max(eps / d, 1e-15) * float(np.linalg.norm(matrix)))
        smooth = rest.reshape(-1, *rows.shape[1:])
        pending = np.zeros((len(rows), len(rough)))
        pending[len(rows) - len(cells) + np.flatnonzero(~fits), np.arange(len(rough))] = 1
        core = np.hstack([basis, pending])
        cores.append(core.reshape(-1, 4, core.shape[1]).T)
    return Train([smooth.reshape(len(smooth), -1).T[None], *cores[::-1]]).round(max(eps / 2, 1e-15))


def _points(size: int) -> Array:
    return np.arange(float(size)) if size <= POINTS else (_CHEBYSHEV + 1) * (size - 1) / 2


def _sample(function: Callable[[Array, Array], Array], cells: Array, size: int) -> Array:
    """Values of shape (cell, component, i, j)."""
    i, j = cells.T[:, :, None] + _points(size)
    with np.errstate(all="ignore"):
        return np.moveaxis(function(*np.broadcast_arrays(i[:, :, None], j[:, None, :])), -1, 1)


def _fits(samples: Array, size: int, error: float) -> np.ndarray:
    """For each cell, whether its highest Chebyshev coefficients are below `error`."""
    finite = np.isfinite(samples).all(axis=(1, 2, 3))
    if size <= POINTS:
        if not finite.all():
            raise UnresolvedError("it is not finite at some nodes")
        return finite
    values = np.where(finite[:, None, None, None], samples, 0.0)
    coefficients = np.abs(_TO_COEFFICIENTS @ values @ _TO_COEFFICIENTS.T)
    coefficients[..., :-2, :-2] = 0
    return finite & (coefficients.max(axis=(1, 2, 3)) <= error)


def _belied(
    function: Callable[[Array, Array], Array],
    witnesses: Array,
    cells: Array,
    samples: Array,
    size: int,
    error: float,
) -> np.ndarray:
    """For each cell, whether a witness in it or in a cell beside it lies over `error` off the polynomial.

    The cells beside it count, as the foot of the feature may reach into them.
    """
    offsets = witnesses[:, None] - cells
    witness, cell = np.nonzero(((offsets >= 0) & (offsets < size)).all(axis=-1))
    along_i, along_j = (
        chebvander(2 * offsets[witness, cell].T / (size - 1) - 1, POINTS - 1) @ _TO_COEFFICIENTS
    )
    fitted = np.einsum("wi,wcij,wj->wc", along_i, samples[cell], along_j)
    wrong = np.unique(cell[(np.abs(fitted - function(*witnesses[witness].T)) > error).any(axis=1)])
    return (np.abs(cells[:, None] - cells[wrong]).max(axis=-1) <= size).any(axis=1)


@cache
def _halves(size: int) -> Array:
    """Maps (half, point, parent's point) from an interval of 2·size nodes to its halves."""
    if 2 * size <= POINTS:
        return np.eye(2 * size).reshape(2, size, -1)
    positions = _points(size) + np.array([[0], [size]])
    return chebvander(2 * positions / (2 * size - 1) - 1, POINTS - 1) @ _TO_COEFFICIENTS


def _quarter(polynomials: Array, size: int) -> Array:
    """Restrict (polynomial, component, i, j) to the four quarters: (polynomial·quarter, component, i, j)."""
    halves = _halves(size)
    quarters = np.stack([halves[i] @ polynomials @ halves[j].T for i, j in QUARTERS], axis=1)
    return quarters.reshape(-1, *quarters.shape[2:])
