"""The paper's global system B·u = g (its Algorithm 1), as one train whose last core takes the patch.

    B_mm = A_m − γ·Π_mm,   B_mp = Π_mp·(A_p − γ·I),   g_m = f_m + Σ_p Π_mp·f_p,   Π_mm = −Σ_p Π_mp·Π_pm

and then every Dirichlet node's row becomes that of u = 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qttfem.fem.nodal import seams
from qttfem.fem.nodal.patch import EXACT, Patch
from qttfem.geometry.topology import Topology
from qttfem.progress import counted
from qttfem.tt import grid
from qttfem.tt.blocks import Blocks, stack, stack_matrix
from qttfem.tt.train import Train, add
from qttfem.tt.zorder import identity

GAMMA = 0.5
"""The authors' weight of the continuity equations. With every vertex glued, u does not depend on it."""

GLUES = ("all", "sides")


def rounding(eps: float) -> float:
    """The relative tolerance at which B is rounded for an accuracy ε."""
    return 0.01 * eps


@dataclass(frozen=True, eq=False)
class GluedSystem:
    """B and g before the final rounding, accurate enough to be rounded for any accuracy down to `eps`."""

    topology: Topology
    patches: list[Patch]
    forces: list[Train]
    eps: float
    glue: str = "all"

    @property
    def _tight(self) -> float:
        """Far below the final rounding, or assembly noise would inflate the ranks that it leaves."""
        return max(rounding(self.eps) / 100, EXACT / 2)

    @cached_property
    def stiffness(self) -> list[Train]:
        return [patch.stiffness(self._tight) for patch in counted(self.patches, "stiffness of patch")]

    @cached_property
    def _lifts(self) -> dict[tuple[int, int], tuple[Train, seams.Place]]:
        """Each Π_mp as Ψ_mᵀ·S or ψ_mᵀ, and the place on p. Convex patches meet in one place at most."""
        d, vertex = self.patches[0].d, self.topology.vertex
        lifts = {
            (m, p): (seams.lift(d, ("side", s), reverse=True), ("side", t))
            for (m, s), (p, t) in self.topology.neighbour.items()
        }
        if self.glue == "all":
            for m, c, p, e in np.argwhere(vertex[:, :, None, None] == vertex).tolist():
                if m != p and (m, p) not in lifts and vertex[m, c] not in self.topology.boundary_vertices:
                    lifts[m, p] = seams.lift(d, ("corner", c)), ("corner", e)
        return lifts

    @cached_property
    def joins(self) -> Blocks:
        """Π_mp = Ψ_mᵀ·S·Ψ_p or ψ_mᵀ·ψ_p, for m ≠ p. Pinned vertices are left out: masks erase them."""
        plain = seams.plain_traces(self.patches[0].d)
        return {pair: lift @ plain[place] for pair, (lift, place) in self._lifts.items()}

    @cached_property
    def masks(self) -> list[Train]:
        """For each patch, one on its free nodes and zero on its Dirichlet nodes."""
        masks = []
        for m, vertices in enumerate(self.topology.vertex):
            sides = [s for s in range(4) if (m, s) not in self.topology.neighbour]
            corners = [c for c in range(4) if vertices[c] in self.topology.boundary_vertices]
            masks.append(grid.mask(self.patches[m].d, sides, corners))
        return masks

    @cached_property
    def blocks(self) -> Blocks:
        """B_mm and B_mp. Rows are taken from A before anything is multiplied into it, to keep ranks low."""
        d, count = self.patches[0].d, len(self.patches)
        rows = [seams.traces(a, self._tight) for a in self.stiffness]
        pinned_rows = seams.terms(self.topology, lambda seam: (float(seam.pinned), 0.0), rows)
        masks = [mask.diag() for mask in self.masks]
        diagonal = [[identity(d) - mask] for mask in masks]
        blocks = {}
        for (m, p), (lift, place) in self._lifts.items():
            diagonal[m].append(GAMMA * (masks[m] @ self.joins[m, p] @ self.joins[p, m]))
            shifted = rows[p][place] - GAMMA * seams.plain_traces(d)[place]
            blocks[m, p] = ((masks[m] @ lift).round(error=1e-10) @ shifted).round(self._tight)
        for m in counted(range(count), "gluing patch"):
            change = add([add(diagonal[m]).round(EXACT), *(-1.0 * term for term in pinned_rows[m, m])])
            blocks[m, m] = (self.stiffness[m] + change.round(self._tight)).round(self._tight)
        return blocks

    @cached_property
    def loads(self) -> list[Train]:
        """g_m."""
        loads = []
        for m, (force, mask) in enumerate(zip(self.forces, self.masks, strict=True)):
            shared = [join @ self.forces[p] for (row, p), join in self.joins.items() if row == m]
            loads.append((mask * add([force, *shared]).round(EXACT)).round(EXACT))
        return loads

    @cached_property
    def matrix(self) -> Train:
        """B."""
        return stack_matrix(self.blocks, self._tight)

    @cached_property
    def rhs(self) -> Train:
        """g."""
        return stack(self.loads, EXACT)
