"""The discrete systems of method `stable`, solved by a sparse factorisation: faster on coarse grids."""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from qttfem import Domain
from qttfem.fem.nodal.patch import QUADRATURES
from qttfem.tt.linalg import Array


def solve(domain: Domain, d: int, quadrature: str) -> tuple[float, Array]:
    """The energy, and u at the nodes as an array (q, 2^d, 2^d)."""
    s, t = np.meshgrid(*[np.linspace(0, 1, 2**d)] * 2, indexing="ij")
    points = np.array([patch.position(s, t) for patch in domain.maps])
    node, free = _numbering(domain, 2**d)
    cells, corners, source = map(_by_cell, (node, points, domain.source(points[..., 0], points[..., 1])))
    stiffness, load, rule = np.zeros((len(cells), 4, 4)), np.zeros(cells.shape), QUADRATURES[quadrature]
    for a, b in rule:
        values = np.array([(1 - a) * (1 - b), a * (1 - b), a * b, (1 - a) * b])
        slopes = np.array([[b - 1, 1 - b, b, -b], [a - 1, -a, a, 1 - a]])
        (xs, ys), (xt, yt) = np.moveaxis(slopes @ corners, 0, -1)
        determinant = xs * yt - ys * xt
        for by_s, by_t in ((yt, -ys), (-xt, xs)):
            derivative = np.column_stack([by_s, by_t]) @ slopes
            stiffness += derivative[:, None] * (derivative / determinant[:, None] / len(rule))[..., None]
        load += np.outer(determinant / len(rule) * (source @ values), values)
    pairs = cells.repeat(4, axis=1).ravel(), np.tile(cells, 4).ravel()
    matrix = sparse.csc_array((stiffness.ravel(), pairs))[free][:, free]
    force, u = np.bincount(cells.ravel(), load.ravel()), np.zeros(len(free))
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    u[free] = factors.solve(force[free])
    return float(force @ u), u[node]


def _by_cell(array: np.ndarray) -> np.ndarray:
    """From (q, n, n, …) to (cells, 4, …), with each cell's corners counter-clockwise."""
    corners = array[:, :-1, :-1], array[:, 1:, :-1], array[:, 1:, 1:], array[:, :-1, 1:]
    return np.stack(corners, axis=3).reshape(-1, 4, *array.shape[3:])


def _numbering(domain: Domain, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Each node's number (q, n, n), the same for all its copies, and which numbers are off the boundary."""
    copy = np.arange(len(domain.patches) * n * n).reshape(-1, n, n)
    sides = np.stack([copy[:, :, 0], copy[:, -1], copy[:, ::-1, -1], copy[:, 0, ::-1]], axis=1)
    links = [(sides[here], sides[there][::-1]) for here, there in domain.topology.neighbour.items()]
    ends = np.array(links, dtype=int).reshape(-1, 2, n).swapaxes(0, 1).reshape(2, -1)
    count, number = connected_components(sparse.coo_array((np.ones(ends.shape[1]), ends), (copy.size,) * 2))
    free = np.ones(count, dtype=bool)
    for side in np.ndindex(sides.shape[:2]):
        if side not in domain.topology.neighbour:
            free[number[sides[side]]] = False
    return number[copy], free
