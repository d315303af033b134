"""The stiffness matrix and force vector of one patch, built directly as trains.

The bilinear map of the unit square onto the patch has a Jacobian J that is affine in the element's index
(i, j), and so is det J. The stiffness depends on the map through K = adj(J)·adj(J)ᵀ / det J alone.

On an element, a bilinear function has three *differences* of its four corner values: along i, along j, and
the twist. The gradient at its point (s, t) is (along i + (t − ½)·twist, along j + (s − ½)·twist).
An element's stiffness is a 3 × 3 matrix on these, so that approximating it cannot break the zero row sums.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import cross
from qttfem.tt import grid
from qttfem.tt.interpolate import interpolate
from qttfem.tt.linalg import Array
from qttfem.tt.scatter import scatter
from qttfem.tt.train import Train, absorb, add
from qttfem.tt.zorder import affine

_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)
QUADRATURES = {"midpoint": [(0.5, 0.5)], "gauss": [(s, t) for s in _GAUSS for t in _GAUSS]}
"""Each rule's points in the unit square. Their weights are equal."""

DIFFERENCES = np.array([[-0.5, 0.5, -0.5, 0.5], [-0.5, -0.5, 0.5, 0.5], [1, -1, -1, 1]])
"""From the corner values, in the order c_i + 2·c_j, to the differences."""

EXACT = 1e-14
"""The relative tolerance that removes a train's redundant ranks and nothing else."""


@dataclass(frozen=True, eq=False)
class Patch:
    """A convex quadrangle, with corners (4, 2) counter-clockwise, under a grid of 2^d × 2^d nodes."""

    corners: Array
    d: int
    quadrature: str = "midpoint"

    @property
    def h(self) -> float:
        return 1 / (2**self.d - 1)

    @cached_property
    def map(self) -> PatchMap:
        return PatchMap(self.corners)

    def coefficient(self, xi: Array, eta: Array) -> Array:
        """K, of shape (…, 2, 2)."""
        adjugate, determinant = self.map.inverse_jacobian(xi, eta)
        return adjugate @ adjugate.swapaxes(-1, -2) / determinant[..., None, None]

    @cached_property
    def anisotropy(self) -> float:
        """K's largest eigenvalue on the patch. As det K = 1, the smallest is its inverse."""
        return self._peak(np.eye(2))

    def _peak(self, frame: Array) -> float:
        """The largest eigenvalue of frame·K·frameᵀ. It is convex over the patch, so it peaks at a corner."""
        corners = self.coefficient(np.array([0, 1, 1, 0]), np.array([0, 0, 1, 1]))
        return float(np.linalg.eigvalsh(frame @ corners @ frame.T).max())

    def elements(self, eps: float) -> Train:
        """Every element's 3 × 3 stiffness, to a relative `eps` in energy. The first core takes the entry."""

        def entries(i: Array, j: Array) -> Array:
            total = np.zeros((*i.shape, 9))
            for s, t in QUADRATURES[self.quadrature]:
                gradient = np.array([[1, 0, t - 0.5], [0, 1, s - 0.5]])
                xi, eta = (np.minimum(x * self.h, self._reach) for x in (i + s, j + t))
                total += self.coefficient(xi, eta).reshape(*i.shape, 4) @ np.kron(gradient, gradient)
            return total / len(QUADRATURES[self.quadrature])

        # Seen from the patch's centre K is near the identity, so that `eps` holds for every direction.
        frame = np.eye(3)
        frame[:2, :2] = np.linalg.cholesky(self.coefficient(np.array(0.5), np.array(0.5)))
        frame[2, 2] = np.linalg.norm(frame[:2, :2])
        # On a distorted patch it strays from the identity, and the tolerance must reach its small eigenvalue.
        eps /= max(1.0, self._peak(np.linalg.inv(frame[:2, :2])) / 3) ** 2
        back = np.kron(frame, frame)
        there = np.linalg.inv(back)
        first, *rest = interpolate(lambda i, j: entries(i, j) @ there.T, self.d, max(eps, EXACT)).cores
        return Train([back @ first, *rest])

    @cached_property
    def _reach(self) -> float:
        """How far past ξ, η = 1 K is followed into the padding elements, whose values are never used.

        Following it keeps the ranks low, but det J may vanish out there. Then K is held at the patch's side.
        """
        xi, eta = np.array([0, 1, 1]), np.array([1, 0, 1])
        on_side, beyond = (self.map.inverse_jacobian(xi * far, eta * far)[1] for far in (1, 1 + self.h))
        return np.inf if (beyond > on_side / 2).all() else 1.0

    def stiffness(self, eps: float) -> Train:
        """A = Σ V_c₁ᵀ·diag(K_c₁c₂)·V_c₂, from coefficients within `eps`. A itself is not approximated."""
        return scatter(self.elements(eps), np.kron(DIFFERENCES, DIFFERENCES))

    def mass(self) -> Train:
        """M = Σ V_c₁ᵀ·diag(G_c₁c₂)·V_c₂, to round-off.

        G = Σ over the points of Φ_c₁·Φ_c₂·det J, and det J at a point is its value at the element's centre
        plus a constant, so that G combines just two trains.
        """
        _, along_i, along_j, twist = self.map.coefficients
        per_i, per_j = self.h * float(cross(along_i, twist)), self.h * float(cross(twist, along_j))
        area = float(cross(along_i, along_j)) + (per_i + per_j) / 2
        s, t = np.array(QUADRATURES[self.quadrature]).T
        shape = np.stack([(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t], axis=1)
        pairs = np.einsum("pa,pb->pab", shape, shape).reshape(-1, 16) * self.h**2 / len(s)
        weights = np.stack([pairs.sum(axis=0), ((s - 0.5) * per_i + (t - 0.5) * per_j) @ pairs / area])
        parts = affine(self.d, area, per_i, per_j), affine(self.d, area, 0, 0)
        both = add([Train([np.eye(2)[k].reshape(1, 2, 1), *part.cores]) for k, part in enumerate(parts)])
        return scatter(both.round(EXACT / 10), weights)

    def force(self, source: Train) -> Train:
        """f = M·f̄, from the source's values at the nodes."""
        return (self.mass() @ source).round(EXACT)

    def energy(self, u: Train, eps: float) -> float:
        """uᵀ·A·u, to a relative `eps`.

        The differences are formed and orthogonalised before they are squared. That loses 2^d units of
        round-off to cancellation, where a product with A would lose 4^d.
        """
        selector, *shifts = grid.corner_shifts(self.d).cores
        used = 2 if self.quadrature == "midpoint" else 3  # The midpoint rule does not see the twist.
        first = (DIFFERENCES[:used] @ selector[0, :, 0])[None, :, None]
        differences = (Train([first, *shifts]) @ Train([np.ones((1, 1, 1)), *u.cores])).round(eps)
        entry, *coefficients = self.elements(eps).cores
        ends = differences.cores[0][0]
        form = np.einsum("ma,mnk,nb->akb", ends, entry.reshape(3, 3, -1)[:used, :used], ends)
        for core, coefficient in zip(differences.cores[1:], coefficients, strict=True):
            # The form's axes are the ranks of the differences, of the coefficient, and of the differences.
            form = sum(absorb(core[:, z].T, coefficient[:, z].T @ form @ core[:, z]) for z in range(4))
        return float(form[0, 0, 0])
