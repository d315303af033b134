"""Method `paper`: the solution of the paper's system B̃·u = g, where B̃ is B rounded at 0.01·ε.

B̃ is not symmetric, and neither is its projection on a train's cores definite, which is what makes plain AMEn
slow on it. But with every vertex glued, B = D·P·A + Γ·C, where D counts a node's copies and Γ is γ·D on free
nodes and 1 on pinned ones. So the invertible

    T = D⁻¹·P + (σ − A)·Γ⁻¹·C

turns B into the positive definite H, and g into P·f. The sweeps run on T·B̃·u = T·g, written as

    H·u = P·f − T·(B̃ − B)·u,

with the nonsymmetric part on the right renewed before each. Their fixed point solves B̃·u = g. If only
sides are glued, the difference that this makes joins the right-hand side too.
"""

from dataclasses import replace

import numpy as np

from qttfem.fem.nodal import seams
from qttfem.fem.nodal.load import forces
from qttfem.fem.nodal.patch import Patch
from qttfem.fem.nodal.seams import Seam, deviation
from qttfem.fem.nodal.symmetric import SymmetricSystem
from qttfem.fem.nodal.unseen import with_unseen
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.fem.paper.glued import GAMMA, GluedSystem, rounding
from qttfem.fem.paper.loose_vertices import LooseVertices
from qttfem.fem.stable import method as stable
from qttfem.problem.domain import Domain
from qttfem.tt.amen import Amen, shortfall
from qttfem.tt.blocks import dot, stack, unstack
from qttfem.tt.products import approximate_sum, estimate_norm
from qttfem.tt.train import Train, add

DEFAULT_EPS = 1e-8
MAX_SWEEPS = 60
SKETCH_RANK = 64
SEED = 0
DEFECT_EPS = 1e-6
"""The relative accuracy of T·(B̃ − B)·u, which is itself a small correction."""


def assemble(
    domain: Domain, d: int, eps: float, quadrature: str = "midpoint", glue: str = "all"
) -> GluedSystem:
    patches = [Patch(corners, d, quadrature) for corners in domain.patches]
    return GluedSystem(domain.topology, patches, forces(domain, patches, rounding(eps)), eps, glue)


def residual(matrix: Train, rhs: Train, solution: Train) -> float:
    """An estimate of ‖g − B̃·u‖ / ‖g‖."""
    minus = -1.0 * Train.product(np.eye(n) for (n,) in rhs.modes)
    norm = estimate_norm([(matrix, solution), (minus, rhs)], SKETCH_RANK, np.random.default_rng(SEED))
    return norm / rhs.norm() if norm else 0.0


def solve(
    domain: Domain, d: int, eps: float, quadrature: str, glue: str, clock: Clock, progress: Progress
) -> Outcome:
    # Stay below the discretisation error too, so that error curves show the rounding of B, not the solver.
    tolerance = min(eps / 2, max(eps / 100, stable.default_eps(d)))
    with clock("assemble"):
        progress("assembling B and g")
        system = assemble(domain, d, eps, quadrature, glue)
        exact, rhs = system.matrix, system.rhs
        rounded = exact.round(rounding(eps))
        loose = LooseVertices(replace(system))  # A copy, without the blocks that it has cached.
        del system
    problem, start = stable.climb(domain, d, tolerance, quadrature, clock, progress)

    trains, shift, diverged = start.trains, 0.0, False
    symmetric, goal = problem.system, max(2 * tolerance, eps / 10)
    with clock("solve"):
        for sweeps in range(1, MAX_SWEEPS + 1):
            joined = stack(trains, 10 * DEFECT_EPS)
            terms = [(rounded, joined), (exact, -1.0 * joined)]
            defect = unstack(approximate_sum(terms, SKETCH_RANK, np.random.default_rng(SEED)))
            if glue == "sides":
                defect = loose.renewed(trains, defect)
            correction, jumps = _transformed(symmetric, defect)
            corrected = [b - c for b, c in zip(problem.rhs, correction, strict=True)]
            amen = Amen(symmetric.matrix, corrected, trains)
            gain, trains = amen.sweep(symmetric.eps), amen.solution
            if sweeps == 1 and gain * symmetric.eps > eps**2:
                # u has moved by √gain, and the solver's error in u shifts the energy by their product.
                symmetric = replace(symmetric, eps=eps**2 / gain)
            work, effect = dot(problem.rhs, trains), dot(correction, trains)
            previous, shift = shift, effect + dot(problem.forces, jumps)
            change = max(gain, abs(shift - previous) / abs(work)) if work else 0.0
            progress(f"rounded B: sweep {sweeps}, energy change {change:.1e}")
            diverged = sweeps > 2 and not change < 1
            if diverged or change <= goal:
                break
    with clock("energy"):
        # f·u, with the first-order part of the solver's error removed as in the variational energy.
        energy = 2 * work - shift - symmetric.quadratic(trains)
        size = residual(rounded, rhs, stack(trains, 1e-13))
    reason = shortfall(trains, sweeps, change, goal)
    status = "diverged" if diverged else "stalled" if reason else "converged"
    if diverged:
        reason = f"B is too far from the conforming matrix at eps = {eps:g}, d = {d} and glue = {glue}"
    details = {"erank_B": rounded.erank}
    with clock("energy"):
        outcome = Outcome(trains, energy, status, reason, start.sweeps + sweeps, change, size, details)
        return with_unseen(outcome, domain)


def _transformed(system: SymmetricSystem, vectors: list[Train]) -> tuple[list[Train], list[Train]]:
    """T·w, and Γ⁻¹·C·w."""

    def inverse_gamma(seam: Seam) -> float:
        return 1.0 if seam.pinned else 1 / (GAMMA * len(seam.patches))

    def on_seams(seam: Seam) -> tuple[float, float]:
        """D⁻¹·P − I + σ·Γ⁻¹·C."""
        own, shared = deviation(seam, system.sigma(seam) * inverse_gamma(seam))
        return own - 1, shared + (0.0 if seam.pinned else 1 / len(seam.patches) ** 2)

    eps = min(DEFECT_EPS, system.eps**0.5)
    vectors = [w.round(eps) for w in vectors]
    values = [seams.traces(w, eps) for w in vectors]
    jumps = seams.applied(system.topology, lambda seam: deviation(seam, inverse_gamma(seam)), values)
    jumps = [jump.round(eps) for jump in jumps]
    generator = np.random.default_rng(SEED)
    fluxes = [
        approximate_sum([pair], SKETCH_RANK, generator) for pair in zip(system.stiffness, jumps, strict=True)
    ]
    parts = zip(vectors, seams.applied(system.topology, on_seams, values), fluxes, strict=True)
    return [add([w, seam, -1.0 * flux]).round(eps) for w, seam, flux in parts], jumps
