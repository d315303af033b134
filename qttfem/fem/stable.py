"""Method `stable`: AMEn on the symmetric form, level by level. docs/stable.md explains it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qttfem.fem.load import forces
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.fem.patch import Patch
from qttfem.fem.symmetric import SymmetricSystem
from qttfem.geometry import Domain
from qttfem.tt.amen import Amen
from qttfem.tt.blocks import dot
from qttfem.tt.refine import refined
from qttfem.tt.train import Train

MAX_SWEEPS = 30
MAX_COARSE_SWEEPS = 6
FIRST_LEVEL = 4
LF = 4
GOAL = 1e4
LOOSEST = 1e-4
"""No level is solved more loosely than this, or its cores would be too poor to start the next."""


def default_eps(d: int) -> float:
    """A few percent at most of the discretisation error, which is about h² of the energy or less."""
    return min(1e-6, max(0.005 / (2**d - 1) ** 2, 1e-13))


@dataclass(frozen=True)
class Level:
    """The solution of H·u = P·f on one grid."""

    system: SymmetricSystem
    forces: list[Train]
    rhs: list[Train]
    trains: list[Train]
    sweeps: int
    gain: float
    """The last sweep's relative gain in energy."""


def solve(domain: Domain, d: int, eps: float, quadrature: str, clock: Clock, progress: Progress) -> Outcome:
    level = climb(domain, d, eps, quadrature, clock, progress)
    with clock("energy"):
        work, quadratic = dot(level.rhs, level.trains), level.system.quadratic(level.trains)
    status, reason = "converged", ""
    if level.gain > eps:
        status, reason = "stalled", f"sweep {level.sweeps} still changed the energy by {level.gain:.1e}"
    elif (work - quadratic) ** 2 > eps * work**2:
        # Rescaling u alone would gain this much, and only round-off in H can have hidden that from the sweeps.
        status, reason = "stalled", f"round-off: double precision cannot give eps = {eps:.1e} at d = {d}"
    return Outcome(level.trains, 2 * work - quadratic, status, reason, level.sweeps, level.gain)


def climb(domain: Domain, d: int, eps: float, quadrature: str, clock: Clock, progress: Progress) -> Level:
    """Solve levels 2, 3, …, d, each from the one before and four times as tightly."""
    first = min(d, FIRST_LEVEL)
    trains = [_full_rank_zero(first)] * len(domain.patches)
    for depth in range(first, d + 1):
        tolerance = min(eps * LF ** (d - depth), LOOSEST)
        with clock("assemble"):
            patches = [Patch(corners, depth, quadrature) for corners in domain.patches]
            system = SymmetricSystem(domain.topology, patches, tolerance)
            loads = forces(domain, patches, tolerance / 30)
            matrix, rhs = system.matrix, system.projected(loads)
        with clock("solve"):
            centre = (depth - 1) // 2
            guess = [refined(train, centre) if depth > first else train for train in trains]
            amen = Amen(matrix, rhs, guess, centre)
            # A coarser level only has to supply good cores.
            goal, limit = (tolerance, MAX_SWEEPS) if depth == d else (GOAL * tolerance, MAX_COARSE_SWEEPS)
            sweeps, gain = _settle(
                amen, tolerance, goal, limit, lambda text: progress(f"d = {depth}: {text}")
            )
            trains = amen.solution
            del amen
    return Level(system, loads, rhs, trains, sweeps, gain)


def _full_rank_zero(d: int) -> Train:
    """Zero, in cores that span every vector, so that the middle core's local system is the whole system."""
    ranks = [4 ** min(k, d - k) for k in range(d + 1)]
    return Train(np.zeros((left, 4, right)) for left, right in pairwise(ranks))


def _settle(amen: Amen, eps: float, goal: float, limit: int, progress: Progress) -> tuple[int, float]:
    """Sweep until a whole sweep gains no more than `goal`. Returns the sweeps and the last gain."""
    gain = amen.sweep(eps)  # From the new core outwards: half a sweep.
    for sweeps in range(1, limit + 1):
        previous, gain = gain, amen.sweep(eps)
        progress(f"sweep {sweeps}, rank {max(max(u.ranks) for u in amen.solution)}, energy change {gain:.1e}")
        if gain <= goal:
            break
        if previous / 2 < gain < 10 * goal:  # The sweeps only win back what truncation lost.
            eps /= 2
    return sweeps, gain
