"""One sweep from the coarsest level to the finest, as in AMEn.

On each level the cores of all trains are improved together, with the other levels held still. They are then
split, and the coarse-side basis is widened by the residual that the sketch sees on all finer levels.
"""

from dataclasses import dataclass, field

import numpy as np

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.local import Operator
from qttfem.fem.multilevel.preconditioner import SHIFT, Preconditioner
from qttfem.fem.multilevel.sketch import sketch
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.surpluses import Surpluses, absorb, leading_columns
from qttfem.fem.multilevel.system import System
from qttfem.tt.linalg import Array

MOST_STEPS = 30
REDUCTION = 1e-2
"""Conjugate gradients stop when what is left to gain is this part of what they have gained."""
EAGERNESS = 1.0
COUNT = [0, 0]


@dataclass(frozen=True)
class FineSide:
    """What lies after one level, for the solution's own basis and for the sketch."""

    grams: list[Array]
    loads: list[list[Array]]
    ranks: list[list[int]]


def fine_sides(system: System, u: Surpluses, seed: int, keep: bool = True) -> list[FineSide]:
    """The fine side of every level, coarsest first, or without `keep` of the coarsest alone."""
    probes = sketch(system.space.families, system.d, seed)
    sides = [
        FineSide(
            [grams.finest(system)] * 2, [[load.finest() for load in system.loads]] * 2, [[1] * len(u[0])] * 2
        )
    ]
    for k in range(system.d - 1, 0, -1):
        after, bases = sides[-1] if keep else sides.pop(), [u[k], probes[k]]
        loads = [
            [load.fine(k, each, core) for load, each, core in zip(system.loads, sums, cores, strict=True)]
            for sums, cores in zip(after.loads, bases, strict=True)
        ]
        ranks = [[core.shape[1] for core in cores] for cores in bases]
        sides.append(FineSide(grams.next_fine(system, k, after.grams, bases), loads, ranks))
    return sides[::-1]


class LocalProblem:
    """The problem for one level's cores."""

    def __init__(
        self, system: System, k: int, gram: Array, loads: list[Array], fine: FineSide, cores: Cores
    ) -> None:
        self.system, self.k = system, k
        self.opened = [load.opened(k, each) for load, each in zip(system.loads, loads, strict=True)]
        self.operator, self.probe = (
            Operator(system, k, gram, each, cores, ranks)
            for each, ranks in zip(fine.grams, fine.ranks, strict=True)
        )
        self.load, self.probed_load = (
            [load.local(*pair) for load, *pair in zip(system.loads, self.opened, sums, strict=True)]
            for sums in fine.loads
        )

    @classmethod
    def coarsest(cls, system: System, fine: FineSide, cores: Cores) -> "LocalProblem":
        return cls(system, 0, grams.coarsest(system), [load.coarsest() for load in system.loads], fine, cores)

    def residual(self, cores: Cores) -> Cores:
        """ℓ(v) − a(u, v). On trains that hold boundary values, it is the flux through the boundary."""
        return _combined(self.load, -1, self.operator(cores))

    def probed_residual(self, cores: Cores) -> Cores:
        """The same for the sketch's test functions, on the trains that are solved for."""
        return self.on_free(_combined(self.probed_load, -1, self.probe(cores)))

    def on_free(self, cores: Cores) -> Cores:
        return [
            core * ~given[:, None, None, None] for core, given in zip(cores, self.system.given, strict=True)
        ]

    def improve(
        self, cores: Cores, residual: Cores, precondition: Preconditioner, enough: float
    ) -> tuple[Cores, float]:
        """Conjugate gradients with a rough operator. Returns better cores, and the energy that they gain."""
        residual, direction = self.on_free(residual), [np.zeros_like(core) for core in cores]
        gain, previous = 0.0, 1.0
        COUNT[1] += 1
        for _ in range(MOST_STEPS):
            correction = precondition(residual)
            size = dot(residual, correction)
            if size <= max(enough, REDUCTION * gain):
                break
            COUNT[0] += 1
            direction = _combined(correction, size / previous, direction)
            product = _combined(self.on_free(self.operator(direction, precondition.rank)), SHIFT, direction)
            curvature = dot(direction, product)
            if not curvature > 0:
                break
            step = size / curvature
            cores, residual = _combined(cores, step, direction), _combined(residual, -step, product)
            gain, previous = gain + step * size, size
        return cores, gain


@dataclass
class Sweep:
    """What a sweep leaves."""

    u: Surpluses = field(default_factory=list)
    """In the coarse form."""
    gain: float = 0.0
    """In energy."""
    energy: float = 0.0
    form: float = 0.0
    """a(u, u)."""
    height: float = 0.0
    """A bound on |u|: the sum over the levels of a bound on their surpluses."""
    by_level: list[float] = field(default_factory=list)
    """About what each level's surpluses add to the energy."""


def sweep(
    system: System, u: Surpluses, fine: list[FineSide], losses: list[Array], enough: float, most: int
) -> Sweep:
    """Improve trains in the fine form. `losses` may be lost at each bond, and `enough` left on each level."""
    result, cores = Sweep(), u[0]
    gram, loads = grams.coarsest(system), [load.coarsest() for load in system.loads]
    for k in range(system.d):
        problem = LocalProblem(system, k, gram, loads, fine[k], cores)
        precondition = Preconditioner(problem.operator, system.leading[k])
        residual = problem.residual(cores)
        cores, gain = problem.improve(cores, residual, precondition, enough)
        result.gain += gain
        result.by_level.append(_level_energy(system, cores, residual, precondition.weights))
        result.height += _level_height(system, k, cores)
        if k == system.d - 1:
            break
        unseen = problem.probed_residual(cores)
        bases, weights = zip(*map(_split, cores, unseen, losses, [most] * len(cores)), strict=True)
        result.u.append(list(bases))
        cores = list(map(absorb, weights, u[k + 1]))
        gram = grams.next_coarse(system, k, gram, list(bases))
        loads = [load.coarse(*pair) for load, *pair in zip(system.loads, problem.opened, bases, strict=True)]
    result.u.append(cores)
    result.form = dot(cores, problem.operator(cores))
    result.energy = 2 * dot(cores, problem.load) - result.form
    return result


def _split(core: Array, residual: Array, loss: Array, most: int) -> tuple[Array, Array]:
    """A basis for what the core and the residual hold on the coarse side, and the core's weights on it."""
    trains, rank, digits, _ = core.shape
    unfolded = core.reshape(trains, rank * digits, -1)
    both = np.concatenate([unfolded, EAGERNESS * residual.reshape(trains, rank * digits, -1)], axis=2)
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
    heights = []
    for core, scales in zip(cores, system.space.scales, strict=True):
        is_vertex = core.shape[2] == 1
        surpluses = core[..., 0] * (k == 0) if is_vertex else core[:, :, 1:, 0]
        heights.append((scales[k] * np.linalg.norm(surpluses, axis=(1, 2))).max())
    return float(sum(heights))


def dot(first: Cores, second: Cores) -> float:
    return float(sum(map(np.vdot, first, second)))


def _combined(first: Cores, factor: float, second: Cores) -> Cores:
    return [a + factor * b for a, b in zip(first, second, strict=True)]
