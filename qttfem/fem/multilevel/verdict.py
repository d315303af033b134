"""Whether an iteration has converged, and if not, why."""

import math
from dataclasses import replace

import numpy as np

from qttfem.fem.multilevel.boundary import DEEPEST
from qttfem.fem.multilevel.estimate import Estimate
from qttfem.fem.multilevel.field import Field
from qttfem.fem.multilevel.iteration import MOST_RANK, Iteration
from qttfem.fem.outcome import Outcome
from qttfem.geometry.values import show
from qttfem.problem.domain import Domain


def judged(domain: Domain, iteration: Iteration, estimate: Estimate, field: Field) -> Outcome:
    standing, unit = iteration.standing, iteration.problem.unit
    size = abs(standing.energy) or 1.0
    reason = _shortfall(iteration, estimate)
    outcome = Outcome(
        field.interior_trains(),
        standing.energy * unit,
        "converged" if not reason else "stalled" if math.isfinite(estimate.total) else "diverged",
        reason,
        sweeps=len(iteration.gains),
        energy_change=iteration.gains[-1] / size,
        residual=math.sqrt(iteration.residual / size),
        details=_unresolved(iteration),
        error_estimate=float(estimate.total * unit),
    )
    if domain.jump is None:
        return outcome
    infinite = f"the boundary values jump at {show(np.array(domain.jump))}, so the energy is infinite"
    values = (
        reason
        or f"away from the jumps, u is within about {math.sqrt(estimate.algebraic + estimate.data):.0e}"
    )
    return replace(
        outcome, energy=-math.inf, error_estimate=None, status="stalled", reason=f"{infinite}; {values}"
    )


def _unresolved(iteration: Iteration) -> dict[str, float]:
    """What an extrapolation over fixed grids must add to its error bar, as no grid so far has seen it."""
    if not iteration.fixed_d:
        return {}
    return {"unresolved_energy": iteration.unseen.below_cells(iteration.d, iteration.sizes).energy}


def _shortfall(iteration: Iteration, estimate: Estimate) -> str:
    """Why the result is not converged, or nothing if it is."""
    d, energy, unseen = len(iteration.u), abs(iteration.standing.energy), iteration.unseen
    if not math.isfinite(estimate.total):
        return "the numbers left the range of double precision"
    if iteration.fixed_d:
        detail = unseen.below_cells(d, iteration.sizes)
        matters = detail.energy > 0.01 * energy * iteration.problem.unit
        is_far_finer = unseen.below_cells(d + 2, iteration.sizes).energy > 0.1 * detail.energy
        if detail.datum is not None and matters and is_far_finer:
            return (
                f"the {detail.datum.name} has a detail near {unseen.roughest_place(detail.datum, d)} that "
                f"the grid of d = {d} cannot resolve. Give --tol instead, and the grid is chosen to fit"
            )
        estimate = replace(estimate, grid=0.0)
    if estimate.total <= iteration.tol * energy:
        return ""
    worst = max(estimate.algebraic, estimate.grid, estimate.data, estimate.round_off)
    blamed = unseen.in_expansions(iteration.sizes).datum
    if worst == estimate.round_off:
        cause = "the energy is a small difference of large terms, and round-off hides it"
    elif worst == estimate.data and blamed is not None:
        cause = unseen.trouble(blamed)
    elif worst == estimate.grid and d == DEEPEST:
        cause = f"the solution is too singular for the deepest grid, d = {DEEPEST}"
    elif iteration.rank >= MOST_RANK:
        cause = f"the solution needs ranks above the limit of {MOST_RANK}"
    elif len(iteration.gains) == iteration.max_sweeps:
        cause = f"the sweeps were stopped at the limit of {iteration.max_sweeps}{unseen.softest()}"
    else:
        cause = (
            f"the sweeps converge too slowly, and were stopped after {len(iteration.gains)}{unseen.softest()}"
        )
    reached = f"{estimate.total / energy:.1e} of the energy" if energy else "as large as the energy"
    return f"{cause}. The error estimate is {reached}"
