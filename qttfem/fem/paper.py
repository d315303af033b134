"""Method `paper`: the solution of the paper's system B̃·u = g, where B̃ is B rounded at 0.01·ε.

B̃ is not symmetric, and neither is its projection on a train's cores definite, which is what makes plain AMEn
slow on it. But with every vertex glued, B = D·P·A + Γ·C, where D counts a node's copies and Γ is γ·D on free
nodes and 1 on pinned ones. So the invertible

    T = D⁻¹·P + (σ − A)·Γ⁻¹·C

turns B into the positive definite H, and g into P·f. The sweeps run on T·B̃·u = T·g, written as

    H·u = P·f − T·(B̃ − B)·u,

with the nonsymmetric part on the right renewed before each. Their fixed point solves B̃·u = g.
"""

from dataclasses import replace

import numpy as np

from qttfem.fem import seams, stable
from qttfem.fem.glued import GAMMA, GluedSystem, rounding
from qttfem.fem.load import forces
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.fem.patch import Patch
from qttfem.fem.seams import Seam, deviation
from qttfem.fem.symmetric import SymmetricSystem
from qttfem.geometry import Domain
from qttfem.tt.amen import Amen
from qttfem.tt.blocks import dot, stack, unstack
from qttfem.tt.products import approximate_sum, estimate_norm
from qttfem.tt.train import Train, add

DEFAULT_EPS = 1e-8
MAX_SWEEPS = 40
SKETCH_RANK = 64
SEED = 0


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
    # Where it is cheap, solve well below ε, so that the error curves show the rounding of B and not the solver.
    tolerance = min(eps / 2, max(eps / 100, 1e-9))
    with clock("assemble"):
        progress("assembling B and g")
        system = assemble(domain, d, eps, quadrature, glue)
        rounded = system.matrix.round(rounding(eps))
        conforming = system if glue == "all" else replace(system, glue="all")
        exact, rhs = conforming.matrix, system.rhs
        # g differs too if only sides are glued.
        missing = (conforming.rhs - rhs).round(error=1e-14 * rhs.norm())
        del system, conforming
    level = stable.climb(domain, d, tolerance, quadrature, clock, progress)

    # Other gluing moves u much further than rounding does, and then every approximation counts to first order.
    precision = 1e-6 if glue == "all" else tolerance
    symmetric = replace(level.system, eps=precision**2) if glue != "all" else level.system
    trains, shift, status = level.trains, np.inf, "stalled"
    with clock("solve"):
        for sweeps in range(1, MAX_SWEEPS + 1):
            joined = stack(trains, 10 * precision)
            terms = [(rounded, joined), (exact, -1.0 * joined)]
            defect = approximate_sum(terms, SKETCH_RANK, np.random.default_rng(SEED)) + missing
            correction, jumps = _transformed(symmetric, unstack(defect), precision)
            amen = Amen(symmetric.matrix, [b - c for b, c in zip(level.rhs, correction, strict=True)], trains)
            gain, trains = amen.sweep(tolerance), amen.solution
            del amen
            work, effect = dot(level.rhs, trains), dot(correction, trains)
            previous, shift = shift, effect + dot(level.forces, jumps)
            change = max(gain, abs(shift - previous) / abs(work)) if work else 0.0
            progress(f"rounded B: sweep {sweeps}, energy change {change:.1e}")
            if change <= max(2 * tolerance, eps / 10):
                status = "converged"
                break
            if sweeps > 2 and not change < 1:
                status = "diverged"
                break
    with clock("energy"):
        # f·u, with the first-order part of the solver's error removed as in the variational energy.
        energy = 2 * work - shift - level.system.quadratic(trains)
        size = residual(rounded, rhs, stack(trains, 1e-13))
    reason = {
        "converged": "",
        "stalled": f"sweep {sweeps} still changed the energy by {change:.1e}",
        "diverged": f"B is too far from the conforming matrix at eps = {eps:g}, d = {d} and glue = {glue}",
    }[status]
    details = {"erank_B": rounded.erank}
    return Outcome(trains, energy, status, reason, level.sweeps + sweeps, change, size, details)


def _transformed(
    system: SymmetricSystem, vectors: list[Train], eps: float
) -> tuple[list[Train], list[Train]]:
    """T·w, and Γ⁻¹·C·w."""

    def inverse_gamma(seam: Seam) -> float:
        return 1.0 if seam.pinned else 1 / (GAMMA * len(seam.patches))

    def on_seams(seam: Seam) -> tuple[float, float]:
        """D⁻¹·P − I + σ·Γ⁻¹·C."""
        own, shared = deviation(seam, system.sigma(seam) * inverse_gamma(seam))
        return own - 1, shared + (0.0 if seam.pinned else 1 / len(seam.patches) ** 2)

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
