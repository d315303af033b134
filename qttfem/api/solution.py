"""A solution: its trains, what the solver reports, and its values at physical points."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from qttfem.errors import InputError
from qttfem.fem.multilevel.field import Field
from qttfem.fem.nodal.values import interpolant
from qttfem.io import export
from qttfem.io.solutions import read_solution, write_solution
from qttfem.problem.domain import Domain
from qttfem.tt.linalg import Array
from qttfem.tt.train import Train

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BATCH = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The discrete solution of a problem. Check `status` before trusting it."""

    domain: Domain
    """The problem that was solved."""
    trains: list[Train]
    """For each patch, finest scale first: the values at its nodes, or for `multilevel` their surpluses."""
    method: str
    """"multilevel", "stable" or "paper"."""
    solver: str
    """The option `solver` of the call."""
    quadrature: str
    """"midpoint" or "gauss", or "exact" for method `multilevel`."""
    glue: str
    """The option `glue` of the call."""
    eps: float
    """The relative accuracy that was asked for: `eps` on a fixed grid, and otherwise `tol`."""
    energy: float
    """2ℓ(u) − a(u, u). With u = 0 on the boundary, that is ∫ f·u. It is −∞ if boundary values jump."""
    status: str
    """"converged", "stalled" or "diverged"."""
    reason: str
    """Why it did not converge. Empty if it did."""
    sweeps: int | None
    """How often the solver passed along the trains. None for ttpy."""
    energy_change: float | None
    """The relative change in the last sweep. None for ttpy."""
    residual: float | None
    """An estimate of the relative residual. None for method `stable`, which forms none."""
    phases: dict[str, dict[str, float]]
    """Seconds, as phases["assemble" | "solve" | "energy"]["cpu" | "wall"]."""
    details: dict[str, Any] = field(default_factory=dict)
    """Further figures, which depend on the method. `summary` includes them."""
    tol: float | None = None
    """The relative error that was asked of `energy`. None on a fixed grid."""
    error_estimate: float | None = None
    """The absolute error of `energy` against the true solution. Only method `multilevel` gives one."""
    notes: list[str] = field(default_factory=list)
    """Sentences that the user should read beside the result."""
    hierarchy: Field | None = None
    """Internal: all the trains of method `multilevel`."""

    @property
    def d(self) -> int:
        """The depth: a patch has 2^d nodes a side, or for `multilevel` 2^d cells."""
        return len(self.trains[0])

    @property
    def patches(self) -> int:
        """The number of the domain's patches."""
        return len(self.domain.patches)

    @property
    def vertices(self) -> int:
        """q·4^d, as the paper counts them: a shared node once for each of the q patches.

        Where method `multilevel` cuts a long patch into pieces, q counts the pieces.
        """
        return len(self.trains) * 4**self.d

    @property
    def ranks(self) -> list[list[int]]:
        """Each patch's ranks, finest scale first."""
        return [train.ranks for train in self.trains]

    @property
    def max_rank(self) -> int:
        """The largest rank of any train."""
        return max(map(max, self.ranks))

    @property
    def erank(self) -> float:
        """The mean effective rank of the patches' trains."""
        return float(np.mean([train.erank for train in self.trains]))

    @property
    def cpu_seconds(self) -> float:
        """The CPU time of assembly, solve and energy."""
        return sum(phase["cpu"] for phase in self.phases.values())

    @property
    def wall_seconds(self) -> float:
        """The time of assembly, solve and energy by the clock."""
        return sum(phase["wall"] for phase in self.phases.values())

    def __repr__(self) -> str:
        return (
            f"<Solution on {self.domain.name!r}: d={self.d}, energy={self.energy:.12g}, "
            f"max_rank={self.max_rank}, {self.status}>"
        )

    def summary(self) -> dict[str, Any]:
        """The settings and results as one dictionary that JSON can hold."""
        stored = [key for key in self._record() if key not in ("phases", "details")]
        derived = ["d", "patches", "vertices", "max_rank", "erank", "cpu_seconds", "wall_seconds"]
        return (
            {"domain": self.domain.name}
            | {key: getattr(self, key) for key in stored + derived}
            | self.details
        )

    def u(self, points: ArrayLike) -> Array:
        """The values at points of shape (…, 2). NaN outside the domain."""
        return self._evaluate(points)[..., 0]

    def gradient(self, points: ArrayLike) -> Array:
        """∇u, of shape (…, 2), at points of shape (…, 2). NaN outside the domain."""
        return self._evaluate(points)[..., 1:]

    def sample(self, n: int) -> tuple[Array, Array]:
        """Points (q, n, n, 2) on an even grid over each patch, and the values (q, n, n) there."""
        xi, eta = np.meshgrid(*[np.linspace(0, 1, n)] * 2, indexing="ij")
        points = [patch.position(xi, eta) for patch in self.domain.maps]
        values = [self._on_patch(m, xi.ravel(), eta.ravel())[:, 0].reshape(n, n) for m in range(self.patches)]
        return np.array(points), np.array(values)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw u with the patches' outlines, on a new figure unless `ax` is given."""
        from qttfem.io.drawing import draw_solution

        return draw_solution(self, ax)

    def save(self, path: str | os.PathLike[str], *, resolution: int | None = None) -> None:
        """Write the cores (.npz), a picture (.png, .pdf), or a .vtu with `resolution` points a patch side."""
        if export.check_target(path).suffix.lower() == ".npz":
            write_solution(path, self.domain, self.hierarchy or self.trains, self._record())
        else:
            export.export(self, path, resolution)

    def _record(self) -> dict[str, Any]:
        arrays = ("domain", "trains", "hierarchy")
        return {each.name: getattr(self, each.name) for each in fields(self) if each.name not in arrays}

    def _evaluate(self, points: ArrayLike) -> Array:
        """(u, ∂u/∂x, ∂u/∂y) at physical points."""
        try:
            given = np.asarray(points, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"points must be numbers in pairs (x, y): {error}") from error
        if given.shape[-1:] != (2,):
            raise InputError(f"points must have shape (…, 2), one (x, y) a row, not {given.shape}")
        patch, reference = self.domain.locate(given.reshape(-1, 2))
        result = np.full((len(patch), 3), np.nan)
        for m in np.unique(patch[patch >= 0]):
            result[patch == m] = self._on_patch(m, *reference[patch == m].T)
        return result.reshape(*given.shape[:-1], 3)

    def _on_patch(self, m: int, xi: Array, eta: Array) -> Array:
        """(u, ∂u/∂x, ∂u/∂y) at points of patch m's unit square."""
        if len(xi) > BATCH:
            parts = zip(*(np.array_split(x, len(xi) // BATCH + 1) for x in (xi, eta)), strict=True)
            return np.concatenate([self._on_patch(m, *part) for part in parts])
        found = (
            self.hierarchy.on_patch(m, xi, eta) if self.hierarchy else interpolant(self.trains[m], xi, eta)
        )
        value, slopes = found[:, 0], found[:, 1:]
        adjugate, determinant = self.domain.maps[m].inverse_jacobian(xi, eta)
        return np.column_stack([value, np.einsum("pa,pax->px", slopes, adjugate) / determinant[:, None]])


def load_solution(path: str | os.PathLike[str]) -> Solution:
    """Read a solution that `Solution.save` or `qttfem solve --out` wrote as .npz."""
    return read_solution(path, Solution)
