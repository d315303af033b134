"""One sweep from the coarsest level to the finest, as in AMEn.

On each level the cores of all trains are improved together, with the other levels held still. They are then
split, and the coarse-side basis is widened by the residual that the sketch sees on all finer levels.
"""

from dataclasses import dataclass

import numpy as np

from qttfem.fem.multilevel import sums
from qttfem.fem.multilevel.local_problem import LocalProblem, Standing
from qttfem.fem.multilevel.preconditioner import Preconditioner
from qttfem.fem.multilevel.sketch import GUIDING, sketch
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.surpluses import Surpluses, absorb, leading_columns
from qttfem.fem.multilevel.system import System
from qttfem.progress import note
from qttfem.tt.linalg import Array


@dataclass(frozen=True)
class Swept:
    u: Surpluses
    """In the coarse form."""
    standing: Standing
    gain: float
    """In energy."""
    by_level: list[float]
    """About what each level's surpluses add to the energy."""
    height: float
    """A bound on |u|: the sum over the levels of a bound on their surpluses."""


class Sweep:
    """A sweep over trains in the fine form. Making it sums the fine sides, which shows the residual."""

    def __init__(self, system: System, u: Surpluses, seed: int) -> None:
        self.system, self.u = system, u
        tests = [u, sketch(system.space.families, system.d, GUIDING, seed)]
        self.fine_sides = list(sums.fine_sides(system, u, tests))
        """Finest first. Each is dropped once its level is done."""
        _, sketched = self.fine_sides[-1]
        self.residual = LocalProblem(system, sums.coarsest(system), sketched, u[0]).residual_norms(u[0])

    def run(self, losses: list[list[Array]], enough: float, most_rank: int) -> Swept:
        """The trains may lose their `losses` in rounding, and a level may leave `enough` energy ungained."""
        system, done = self.system, []
        cores, coarse = self.u[0], sums.coarsest(system)
        gains, by_level, heights = [], [], []
        for k in range(system.d):
            note(f"sweeping level {k + 1} of {system.d}")
            own, sketched = self.fine_sides.pop()
            problem = LocalProblem(system, coarse, own, cores)
            precondition, residual = Preconditioner(problem.operator), problem.residual(cores)
            cores, gain = problem.improve(cores, residual, precondition, enough)
            gains.append(gain)
            by_level.append(_level_energy(system, cores, residual, precondition.weights))
            heights.append(_level_height(system, k, cores))
            if k < system.d - 1:
                del problem, precondition  # They hold the largest arrays.
                unmet = LocalProblem(system, coarse, sketched, cores).free_residual(cores)
                parts = [_split(*each, most_rank) for each in zip(cores, unmet, losses[k], strict=True)]
                done.append([basis for basis, _ in parts])
                cores = [
                    absorb(weights, finer) for (_, weights), finer in zip(parts, self.u[k + 1], strict=True)
                ]
                coarse = sums.next_coarse(system, coarse, done[-1])
        return Swept([*done, cores], problem.standing(cores), sum(gains), by_level, sum(heights))


def _split(core: Array, residual: Array, loss: Array, most: int) -> tuple[Array, Array]:
    """A basis for what the core and the residual hold on the coarse side, and the core's weights on it."""
    trains, rank, digits, _ = core.shape
    unfolded = core.reshape(trains, rank * digits, -1)
    both = np.concatenate([unfolded, residual.reshape(trains, rank * digits, -1)], axis=2)
    basis = leading_columns(both, loss, most)
    return basis.reshape(trains, rank, digits, -1), basis.mT @ unfolded


def _level_energy(system: System, cores: Cores, residual: Cores, weights: list[Array]) -> float:
    """The energy of this level's own surpluses, and the work of the boundary's flux on the given ones."""
    energy = 0.0
    for core, flux, weight, given in zip(cores, residual, weights, system.given, strict=False):
        surpluses = core[:, :, 1:, 0]
        work = (flux[:, :, 1:, 0] * surpluses).sum(axis=(1, 2))
        energy += np.vdot(surpluses, weight @ surpluses) + 2 * np.abs(work[given]).sum()
    return float(energy)


def _level_height(system: System, k: int, cores: Cores) -> float:
    bounds = []
    for core, heights in zip(cores, system.space.heights, strict=True):
        is_vertex = core.shape[2] == 1
        surpluses = core[..., 0] * (k == 0) if is_vertex else core[:, :, 1:, 0]
        bounds.append((heights[k] * np.linalg.norm(surpluses, axis=(1, 2))).max())
    return float(sum(bounds))
