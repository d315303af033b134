"""Conforming Q1 elements assembled element by element, sharing no code with the package."""

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg

RULES = {"midpoint": [0.5], "gauss": [0.5 - 12**-0.5, 0.5 + 12**-0.5]}


def z_index(i, j, d):
    return sum(((i >> k) & 1) * 4**k + ((j >> k) & 1) * 2 * 4**k for k in range(d))


def z_grid(d):
    """The indices (i, j) of the nodes, in z-order."""
    i, j = np.divmod(np.arange(4**d), 2**d)
    order = np.argsort(z_index(i, j, d))
    return i[order], j[order]


def shape(s, t):
    return np.array([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])


def nodes(corners, d):
    return shape(*(index / (2**d - 1) for index in z_grid(d))).T @ corners


def patch_matrices(corners, d, quadrature):
    """Stiffness and mass, in z-order."""
    i, j = np.divmod(np.arange((2**d - 1) ** 2), 2**d - 1)
    cells = np.stack([z_index(i + a, j + b, d) for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]], axis=1)
    points = nodes(corners, d)[cells]
    stiffness, mass = np.zeros((2, len(cells), 4, 4))
    for s in RULES[quadrature]:
        for t in RULES[quadrature]:
            slopes = np.array([[t - 1, 1 - t, t, -t], [s - 1, -s, s, 1 - s]])
            jacobian = slopes @ points
            weight = np.linalg.det(jacobian)[:, None, None] / len(RULES[quadrature]) ** 2
            gradients = np.linalg.inv(jacobian) @ slopes
            stiffness += weight * gradients.swapaxes(1, 2) @ gradients
            mass += weight * np.outer(shape(s, t), shape(s, t))
    where = np.repeat(cells, 4, axis=1).ravel(), np.tile(cells, 4).ravel()
    return [sparse.csr_array((entries.ravel(), where)) for entries in (stiffness, mass)]


class Mesh:
    """All patches' nodes in one list, with the copies and the boundary found from the coordinates."""

    def __init__(self, patches, d, quadrature="midpoint", source=lambda x, y: 1 + 0 * x):
        self.points = np.concatenate([nodes(corners, d) for corners in patches])
        self.node = np.unique(self.points.round(9) + 0.0, axis=0, return_inverse=True)[1]
        self.copies = sparse.csr_array((np.ones(len(self.node)), (np.arange(len(self.node)), self.node)))
        stiffness, mass = zip(*(patch_matrices(corners, d, quadrature) for corners in patches), strict=True)
        self.stiffness = sparse.block_diag(stiffness, format="csr")
        self.force = sparse.block_diag(mass) @ source(*self.points.T)
        i, j = z_grid(d)
        sides = [
            frozenset(self.node[m * 4**d + np.flatnonzero(index == end)])
            for m in range(len(patches))
            for index in (i, j)
            for end in (0, 2**d - 1)
        ]
        self.pinned = np.isin(self.node, [n for side in sides if sides.count(side) == 1 for n in side])

    def solve(self):
        """The energy and the values of the conforming solution."""
        basis = self.copies[:, np.unique(self.node[~self.pinned])]
        u = basis @ scipy.sparse.linalg.spsolve(
            (basis.T @ self.stiffness @ basis).tocsc(), basis.T @ self.force
        )
        return self.force @ u, u

    def glued(self, gamma):
        """The paper's B and g, dense."""
        unit = np.eye(len(self.node))
        total = (self.copies @ self.copies.T).toarray()
        matrix = total @ self.stiffness + gamma * (np.diag(total.sum(axis=1)) - total)
        return np.where(self.pinned[:, None], unit, matrix), np.where(self.pinned, 0, total @ self.force)
