"""The symmetric positive definite form of the glued system. docs/stable.md derives it.

P averages the copies of each shared node and zeroes the Dirichlet nodes, and C = I − P. Then

    H·u = P·f,   H = A − C·A − A·C + σ·C

has the conforming finite element solution, and H is positive definite.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

from qttfem.fem.nodal import seams
from qttfem.fem.nodal.patch import EXACT, Patch
from qttfem.fem.nodal.seams import Seam, deviation
from qttfem.geometry.topology import Topology
from qttfem.progress import counted
from qttfem.tt.amen import Operator
from qttfem.tt.products import bilinear
from qttfem.tt.sliced import merged, sliced
from qttfem.tt.train import Train, add


@dataclass(frozen=True, eq=False)
class SymmetricSystem:
    """H on one grid, good for energies to a relative `eps`."""

    topology: Topology
    patches: list[Patch]
    eps: float

    @cached_property
    def stiffness(self) -> list[Train]:
        """An error in K moves the solution in proportion, and the variational energy by its square."""
        patches = counted(self.patches, f"d = {self.patches[0].d}: stiffness of patch")
        return [patch.stiffness(math.sqrt(self.eps)) for patch in patches]

    def sigma(self, seam: Seam) -> float:
        """A bound for A on the patches' boundary nodes, each of which lies in at most two elements."""
        return 2 * max(self.patches[m].anisotropy for m in seam.patches)

    def _penalty(self, seam: Seam) -> tuple[float, float]:
        return deviation(seam, self.sigma(seam))

    @cached_property
    def matrix(self) -> Operator:
        """H. Only its terms on the seams are rounded, never A."""
        first = self.patches[0]
        # An error δ in a side's 1/h rows costs δ²/h of the energy, and more where K has a small eigenvalue.
        condition = max(1.0, *(patch.anisotropy / 3 for patch in self.patches)) ** 2
        eps = max(0.3 * math.sqrt(self.eps * first.h) / condition, EXACT)
        rows = [seams.traces(a, eps) for a in self.stiffness]
        flux = seams.terms(self.topology, partial(deviation, scale=-1), rows)
        plain = [seams.plain_traces(first.d)] * len(self.patches)
        penalty = seams.terms(self.topology, self._penalty, plain)
        blocks = {}
        for m, p in counted(sorted(pair for pair in flux if pair[0] <= pair[1]), f"d = {first.d}: block"):
            terms = merged([*flux[m, p], *(term.T for term in flux[p, m]), *penalty[m, p]], eps)
            blocks[m, p] = sliced(add([self.stiffness[m], *terms] if m == p else terms))
        return blocks | {(p, m): [c.transposed() for c in cores] for (m, p), cores in blocks.items() if m < p}

    def projected(self, vectors: list[Train]) -> list[Train]:
        """P·f."""
        cuts = seams.applied(self.topology, deviation, [seams.traces(f, EXACT) for f in vectors])
        return [(f - cut).round(EXACT) for f, cut in zip(vectors, cuts, strict=True)]

    def trimmed(self, vectors: list[Train], loss: float) -> list[Train]:
        """The vectors rounded by a change δ with δᵀ·H·δ ≤ `loss`. A node lies in at most four elements."""
        bound = 4 * max(patch.anisotropy for patch in self.patches)
        return [u.round(error=math.sqrt(loss / bound / len(vectors))) for u in vectors]

    def quadratic(self, vectors: list[Train]) -> float:
        """uᵀ·H·u = uᵀ·A·u − 2·(C·u)ᵀ·A·u + σ·|C·u|², with K and the cancellations treated in full."""
        values = [seams.traces(u, EXACT / 10) for u in vectors]
        jumps, weighted = (seams.applied(self.topology, rule, values) for rule in (deviation, self._penalty))
        total = 0.0
        for m, u in enumerate(vectors):
            jump, penalty = (train[m].round(math.sqrt(self.eps) / 10) for train in (jumps, weighted))
            total += self.patches[m].energy(u, max(self.eps / 30, EXACT))
            total += jump.dot(penalty) - 2 * bilinear(jump, self.stiffness[m], u)
        return total
