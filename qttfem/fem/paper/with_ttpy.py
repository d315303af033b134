"""Method `paper` with ttpy's `amen_solve`, the authors' solver, on the same B̃ and g."""

from qttfem.fem.nodal.load import forces
from qttfem.fem.nodal.patch import Patch
from qttfem.fem.nodal.symmetric import SymmetricSystem
from qttfem.fem.nodal.unseen import with_unseen
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.fem.paper import method as paper
from qttfem.fem.paper.glued import rounding
from qttfem.problem.domain import Domain
from qttfem.processes.ttpy import TtpyFailure, amen_solve
from qttfem.tt.blocks import dot, unstack
from qttfem.tt.train import Train

SLACK = 10
"""ttpy bounds each core's residual by ε, so the whole residual of a converged solve may be a few times ε."""


def solve(
    domain: Domain,
    d: int,
    eps: float,
    quadrature: str,
    glue: str,
    threads: int,
    clock: Clock,
    progress: Progress,
) -> Outcome:
    with clock("assemble"):
        progress("assembling B and g")
        system = paper.assemble(domain, d, eps, quadrature, glue)
        matrix, rhs = system.matrix.round(rounding(eps)), system.rhs
    progress("solving with ttpy")
    try:
        result = amen_solve(matrix.cores, rhs.cores, eps, threads=threads)
    except TtpyFailure as failure:
        return Outcome.failed(d, len(domain.patches), str(failure))
    clock.add("solve", result.cpu_seconds, result.wall_seconds)
    with clock("energy"):
        solution = Train(result.cores)
        trains = unstack(solution)
        energy = dot(system.forces, trains)
    # ttpy gives no sign when it runs out of sweeps, so its residual is checked here, off its clock.
    residual = paper.residual(matrix, rhs, solution)
    status = "converged" if residual <= SLACK * eps else "stalled" if residual < 1 else "diverged"
    reason = "" if status == "converged" else f"ttpy returned with a relative residual of {residual:.1e}"
    details = {
        "erank_B": matrix.erank,
        "child_peak_mb": result.peak_mb,
        "child_import_mb": result.import_mb,
        "child_versions": result.versions,
    }
    return with_unseen(
        Outcome(trains, energy, status, reason, result.sweeps, None, residual, details), domain
    )


def variational_energy(domain: Domain, trains: list[Train], eps: float, quadrature: str) -> float:
    """2·(P·f)·u − uᵀ·H·u, as method `stable` scores itself. Its error is quadratic in that of u, about ε²."""
    accuracy = max(min(eps**2, eps / 1000), 1e-13)
    patches = [Patch(corners, len(trains[0]), quadrature) for corners in domain.patches]
    system = SymmetricSystem(domain.topology, patches, accuracy)
    rhs = system.projected(forces(domain, patches, max(accuracy / 30, 1e-13)))
    return 2 * dot(rhs, trains) - system.quadratic(trains)
