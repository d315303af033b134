"""Bilinear elements with 2^d cells a patch side, assembled node by node and solved directly.

Only the corners and the data come from the domain. Nodes are joined by position, so there must be no slit.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

POINTS, WEIGHTS = np.polynomial.legendre.leggauss(14)
POINTS, WEIGHTS = (POINTS + 1) / 2, WEIGHTS / 2


def shapes(s, t):
    """The four bilinear functions (…, 4), counter-clockwise, and their derivatives (…, 4, 2)."""
    values = np.stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t], axis=-1)
    by_s, by_t = np.stack([t - 1, 1 - t, t, -t], axis=-1), np.stack([s - 1, -s, s, 1 - s], axis=-1)
    return values, np.stack([by_s, by_t], axis=-1)


def mesh(patches, d):
    """The nodes (n, 2), and their numbers (q, 2^d + 1, 2^d + 1) on each patch."""
    line = np.linspace(0, 1, 2**d + 1)
    grids = np.einsum("ijc,mcx->mijx", shapes(*np.meshgrid(line, line, indexing="ij"))[0], patches)
    points = grids.reshape(-1, 2)
    first = [min(near) for near in KDTree(points).query_ball_point(points, 1e-9)]
    kept, numbers = np.unique(first, return_inverse=True)
    return points[kept], numbers.reshape(grids.shape[:-1])


def on_cells(corners, material):
    """The matrices (n, 4, 4) and loads (n, 4) of cells with corners (n, 4, 2), and their hats' integrals."""
    values, slopes = shapes(np.repeat(POINTS, len(POINTS)), np.tile(POINTS, len(POINTS)))
    x, y = np.einsum("gc,ncx->xng", values, corners)
    jacobian = np.einsum("gca,ncx->ngxa", slopes, corners)
    weights = np.linalg.det(jacobian) * np.outer(WEIGHTS, WEIGHTS).ravel()
    gradients = slopes @ np.linalg.inv(jacobian)
    a11, a12, a22 = (entry(x, y) for entry in material.coefficient)
    coefficient = np.stack([a11, a12, a12, a22], axis=-1).reshape(*x.shape, 2, 2)
    stiffness = np.einsum("ng,ngcx,ngex->nce", weights, gradients @ coefficient, gradients)
    mass = np.einsum("ng,gc,ge->nce", weights * material.reaction(x, y), values, values)
    return stiffness + mass, (weights * material.source(x, y)) @ values, weights @ values


def on_edges(ends, condition):
    """The matrices (n, 2, 2) and loads (n, 2) of boundary edges with the ends (n, 2, 2)."""
    values = np.column_stack([1 - POINTS, POINTS])
    x, y = np.einsum("gc,ncx->xng", values, ends)
    weights = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)[:, None] * WEIGHTS
    mass = np.einsum("ng,gc,ge->nce", weights * condition.transfer(x, y), values, values)
    return mass, (weights * condition.flux(x, y)) @ values


def solve(domain, d):
    """Return the energy, the nodes and the values there."""
    nodes, numbers = mesh(domain.patches, d)
    count, elements = len(nodes), []
    u, integrals = np.full(count, np.nan), np.zeros(count)
    for grid, material in zip(numbers, domain.materials, strict=True):
        cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1).reshape(-1, 4)
        matrices, loads, hats = on_cells(nodes[cells], material)
        elements.append((cells, matrices, loads))
        np.add.at(integrals, cells, hats)
    for (m, s), condition in domain.conditions.items():
        line = (numbers[m, :, 0], numbers[m, -1], numbers[m, :, -1], numbers[m, 0])[s]
        if condition.value is None:
            edges = np.column_stack([line[:-1], line[1:]])
            elements.append((edges, *on_edges(nodes[edges], condition)))
        else:
            u[line] = condition.value(*nodes[line].T)
    matrix, load = assembled(elements, count)
    if domain.floating:
        u[0] = 0
    free = np.isnan(u)
    u[free] = 0
    u[free] = spsolve(matrix[free][:, free], (load - matrix @ u)[free])
    if domain.floating:
        u -= integrals @ u / integrals.sum()
    return 2 * load @ u - u @ matrix @ u, nodes, u


def assembled(elements, count):
    matrix, load = coo_array((count, count)).tocsr(), np.zeros(count)
    for numbers, matrices, loads in elements:
        rows, columns = np.broadcast_arrays(numbers[:, :, None], numbers[:, None, :])
        matrix = matrix + coo_array((matrices.ravel(), (rows.ravel(), columns.ravel())), shape=matrix.shape)
        np.add.at(load, numbers, loads)
    return matrix.tocsr(), load
