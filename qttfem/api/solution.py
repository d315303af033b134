"""A solution: its trains, what the solver reports, and its values at physical points."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from qttfem.errors import InputError
from qttfem.io import export
from qttfem.io.solutions import read_solution, write_solution
from qttfem.problem.domain import Domain
from qttfem.tt.linalg import Array
from qttfem.tt.train import Train
from qttfem.tt.zorder import z_digits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BATCH = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The discrete solution on a domain, with 2^d × 2^d nodes a patch. Check `status` before trusting it."""

    domain: Domain
    trains: list[Train]
    """For each patch, the values at its nodes in z-order."""
    method: str
    solver: str
    quadrature: str
    glue: str
    eps: float
    energy: float
    """∫ f·u, which equals ∫ |∇u|²."""
    status: str
    """"converged", "stalled" or "diverged"."""
    reason: str
    """Why it did not converge. Empty if it did."""
    sweeps: int | None
    energy_change: float | None
    """The relative change in the last sweep. None for ttpy."""
    residual: float | None
    """An estimate of ‖g − B·u‖ / ‖g‖. None for method `stable`, which forms no B."""
    phases: dict[str, dict[str, float]]
    """Seconds, as phases["assemble" | "solve" | "energy"]["cpu" | "wall"]."""
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def d(self) -> int:
        return len(self.trains[0])

    @property
    def patches(self) -> int:
        return len(self.trains)

    @property
    def vertices(self) -> int:
        """q·4^d, as the paper counts them: a shared node once for each patch."""
        return self.patches * 4**self.d

    @property
    def ranks(self) -> list[list[int]]:
        """Each patch's ranks, finest scale first."""
        return [train.ranks for train in self.trains]

    @property
    def max_rank(self) -> int:
        return max(map(max, self.ranks))

    @property
    def erank(self) -> float:
        """The mean effective rank of the patches' trains."""
        return float(np.mean([train.erank for train in self.trains]))

    @property
    def cpu_seconds(self) -> float:
        return sum(phase["cpu"] for phase in self.phases.values())

    @property
    def wall_seconds(self) -> float:
        return sum(phase["wall"] for phase in self.phases.values())

    def __repr__(self) -> str:
        return (
            f"<Solution on {self.domain.name!r}: d={self.d}, energy={self.energy:.12g}, "
            f"max_rank={self.max_rank}, {self.status}>"
        )

    def summary(self) -> dict[str, Any]:
        """The settings and results as one dictionary that JSON can hold."""
        stored = [f.name for f in fields(self) if f.name not in ("domain", "trains", "phases", "details")]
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
            record = {
                f.name: getattr(self, f.name) for f in fields(self) if f.name not in ("domain", "trains")
            }
            write_solution(self.domain, self.trains, record, path)
        else:
            export.export(self, path, resolution)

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
        """The bilinear interpolant and its gradient at reference points, from four entries each."""
        if len(xi) > BATCH:
            parts = zip(*(np.array_split(x, len(xi) // BATCH + 1) for x in (xi, eta)), strict=True)
            return np.concatenate([self._on_patch(m, *part) for part in parts])
        elements = 2**self.d - 1
        i, j = (np.clip(x * elements, 0, elements - 1).astype(int) for x in (xi, eta))
        s, t = xi * elements - i, eta * elements - j
        u00, u10, u01, u11 = (
            self.trains[m].entries(z_digits(i + a, j + b, self.d)) for b in (0, 1) for a in (0, 1)
        )
        twist = u11 - u10 - u01 + u00
        value = u00 + s * (u10 - u00) + t * (u01 - u00) + s * t * twist
        slopes = elements * np.stack([u10 - u00 + t * twist, u01 - u00 + s * twist], axis=-1)
        adjugate, determinant = self.domain.maps[m].inverse_jacobian(xi, eta)
        return np.column_stack([value, np.einsum("pa,pax->px", slopes, adjugate) / determinant[:, None]])


def load_solution(path: str | os.PathLike[str]) -> Solution:
    """Read a solution that `Solution.save` or `qttfem solve --out` wrote as .npz."""
    return read_solution(path, Solution)
