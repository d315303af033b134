"""Method `stable`: AMEn on the symmetric form, from coarse grids to fine. docs/stable.md explains it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qttfem.fem.nodal.load import forces
from qttfem.fem.nodal.patch import Patch
from qttfem.fem.nodal.symmetric import SymmetricSystem
from qttfem.fem.nodal.unseen import with_unseen
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.problem.domain import Domain
from qttfem.progress import note
from qttfem.tt.amen import Amen, shortfall
from qttfem.tt.blocks import dot
from qttfem.tt.refine import refined
from qttfem.tt.train import Train

MAX_SWEEPS = 30
FIRST_LEVEL = 4
"""The climb goes in steps of two, so for an odd d it starts one level higher."""
LOOSEST = 1e-4
"""No level is solved more loosely than this, or its cores would be too poor to start the next."""


def default_eps(d: int) -> float:
    """A few percent at most of the discretisation error, which is about h² of the energy or less."""
    return min(1e-6, max(0.005 / (2**d - 1) ** 2, 1e-13))


@dataclass(frozen=True)
class Problem:
    """H·u = P·f on one grid."""

    system: SymmetricSystem
    forces: list[Train]
    rhs: list[Train]


@dataclass(frozen=True)
class Iterate:
    trains: list[Train]
    sweeps: int
    gain: float
    """The last sweep's relative gain in energy."""


def solve(domain: Domain, d: int, eps: float, quadrature: str, clock: Clock, progress: Progress) -> Outcome:
    problem, u = climb(domain, d, eps, quadrature, clock, progress)
    with clock("energy"):
        note(f"d = {d}: evaluating the energy")
        # The sweeps leave the outer ranks full.
        trains = problem.system.trimmed(u.trains, eps / 100 * abs(dot(problem.rhs, u.trains)))
        work, quadratic = dot(problem.rhs, trains), problem.system.quadratic(trains)
    reason = shortfall(u.trains, u.sweeps, u.gain, eps)
    if not reason and abs(work - quadratic) > eps**0.5 * abs(work):
        # Rescaling u alone would gain this much. Only round-off in H can have hidden that from the sweeps.
        reason = f"round-off: double precision cannot give eps = {eps:.1e} at d = {d}"
    status = "stalled" if reason else "converged"
    with clock("energy"):
        return with_unseen(Outcome(trains, 2 * work - quadratic, status, reason, u.sweeps, u.gain), domain)


def climb(
    domain: Domain, d: int, eps: float, quadrature: str, clock: Clock, progress: Progress
) -> tuple[Problem, Iterate]:
    """Solve on level d, after a sweep on every other level below it to supply good cores."""

    def posed(level: int) -> Problem:
        tolerance = min(eps * 4 ** (d - level), LOOSEST)
        with clock("assemble"):
            patches = [Patch(corners, level, quadrature) for corners in domain.patches]
            system = SymmetricSystem(domain.topology, patches, tolerance)
            loads = forces(domain, patches, tolerance / 30)
            return Problem(system, loads, system.projected(loads))

    finest = posed(d)  # First, so that a source that cannot be resolved is refused at once.
    coarser = range(d - 2, FIRST_LEVEL - 1, -2)[::-1]
    first = min(coarser, default=d)
    trains = [_full_rank_zero(first)] * len(domain.patches)
    for level in coarser:
        trains = _settle(posed(level), trains, 1 if level > first else 0, clock, progress).trains
    return finest, _settle(finest, trains, MAX_SWEEPS, clock, progress)


def _full_rank_zero(d: int) -> Train:
    """Zero, in cores that span every vector, so that the middle core's local system is the whole system."""
    ranks = [4 ** min(k, d - k) for k in range(d + 1)]
    return Train(np.zeros((left, 4, right)) for left, right in pairwise(ranks))


def _settle(problem: Problem, guess: list[Train], limit: int, clock: Clock, progress: Progress) -> Iterate:
    """From `guess`, which may be coarser, sweep until one gains no more than ε, or `limit` times."""
    d, eps = len(problem.rhs[0]), problem.system.eps
    with clock("assemble"):
        matrix = problem.system.matrix
    with clock("solve"):
        note(f"d = {d}: first sweep")
        first_new_core = min(len(guess[0]), d - 1) // 2
        while len(guess[0]) < d:
            guess = [refined(train, len(train) // 2) for train in guess]
        amen = Amen(matrix, problem.rhs, guess, first_new_core)
        truncation, sweeps = eps, 0
        gain = amen.sweep(truncation)  # From the middle outwards: half a sweep.
        for sweeps in range(1, limit + 1):
            previous, gain = gain, amen.sweep(truncation)
            rank = max(max(train.ranks) for train in amen.solution)
            progress(f"d = {d}: sweep {sweeps}, rank {rank}, energy change {gain:.1e}")
            if gain <= eps:
                break
            if previous / 2 < gain < 10 * eps:  # The sweeps only win back what truncation lost.
                truncation /= 2
    return Iterate(amen.solution, sweeps, gain)
