"""What gluing sides only changes: the rows of the inner vertices at which four or more patches meet.

With u the k copies of such a vertex, r their rows of A·u − f, and N the adjacency of the ring of patches,

    all glued:    1·1ᵀ·r + γ·(k − 1·1ᵀ)·u = 0
    sides only:   (I + N)·r + γ·(2 − N)·u = 0.

Both make the r sum to zero. The first makes the copies equal, and the second leaves jumps of the size of r.
"""

from collections.abc import Iterator

import numpy as np

from qttfem.fem.paper.glued import GAMMA, GluedSystem
from qttfem.tt import grid
from qttfem.tt.linalg import Array
from qttfem.tt.products import bilinear
from qttfem.tt.train import Train

Copies = list[tuple[int, Train]]
"""Each patch at a vertex, with the unit vector of its copy."""


class LooseVertices:
    """Finds the w at these vertices for which B_all·u = g_all − w has the sides-only solution."""

    def __init__(self, system: GluedSystem) -> None:
        self._system = system
        self._rings = list(_rings(system))
        self._tried = [np.zeros(sum(len(copies) for copies, _ in self._rings))]
        self._wanted: list[Array] = []

    def renewed(self, u: list[Train], defect: list[Train]) -> list[Train]:
        """Add the next w to `defect`, the rounding of B times u. `u` must answer to the last w."""
        if not self._rings:
            return defect
        self._wanted.append(np.concatenate([self._next(*ring, u, defect) for ring in self._rings]))
        # I + N is indefinite, so plain iteration can diverge. Anderson's mixing makes it GMRES.
        wanted, misfits = np.array(self._wanted), np.array(self._wanted) - np.array(self._tried)
        weights = np.linalg.lstsq((misfits[-1] - misfits[:-1]).T, misfits[-1], rcond=1e-10)[0]
        self._tried.append(wanted[-1] - weights @ (wanted[-1] - wanted[:-1]))

        defect = list(defect)
        every_copy = [copy for copies, _ in self._rings for copy in copies]
        for (m, spike), size in zip(every_copy, self._tried[-1].tolist(), strict=True):
            defect[m] = defect[m] + size * spike
        return defect

    def _next(self, copies: Copies, ring: Array, u: list[Train], defect: list[Train]) -> Array:
        """The sides-only rows less the glued ones. The mean of the first is scaled by k/3, so that the sum
        of r cancels. That keeps the solution, and keeps the solver's error in r from acting as a load.
        """
        value, rounded, force = (
            np.array([spike.dot(trains[m]) for m, spike in copies])
            for trains in (u, defect, self._system.forces)
        )
        flux = np.array([bilinear(spike, self._system.stiffness[m], u[m]) for m, spike in copies]) - force
        k, rows = len(copies), flux + ring @ flux + GAMMA * (2 * value - ring @ value)
        return rows - rows.mean() - GAMMA * k * (value - value.mean()) + (k / 3 - 1) * rounded.mean()


def _rings(system: GluedSystem) -> Iterator[tuple[Copies, Array]]:
    """For each such vertex: its copies, and N."""
    topology, d = system.topology, system.patches[0].d
    joined = {(m, p) for (m, _), (p, _) in topology.neighbour.items()}
    for vertex in np.unique(topology.vertex):
        patches, corners = np.argwhere(topology.vertex == vertex).T.tolist()
        if len(patches) > 3 and vertex not in topology.boundary_vertices:
            ring = np.array([[(m, p) in joined for p in patches] for m in patches], dtype=float)
            yield [(m, grid.corner(d, c)) for m, c in zip(patches, corners, strict=True)], ring
