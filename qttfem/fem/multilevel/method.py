"""Method `multilevel` from end to end: expand the data, iterate, and judge the result."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from qttfem.fem.multilevel import cells
from qttfem.fem.multilevel.boundary import BoundaryValues
from qttfem.fem.multilevel.data import patch_data, side_data
from qttfem.fem.multilevel.discretisation import Discretisation
from qttfem.fem.multilevel.estimate import Estimate
from qttfem.fem.multilevel.field import Field
from qttfem.fem.multilevel.iteration import Iteration
from qttfem.fem.multilevel.pieces import Pieces, cut_long_patches
from qttfem.fem.multilevel.strips import squeezed
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.fem.multilevel.unseen import Unseen
from qttfem.fem.multilevel.verdict import judged
from qttfem.fem.outcome import Clock, Outcome, Progress
from qttfem.problem.domain import Domain
from qttfem.progress import note

DATA_SHARE = 0.05
"""The relative accuracy of the data, as a part of the tolerance."""
FINEST_DATA = 1e-15
LONG, VERY_LONG = 7.5, 40
"""The aspect ratios from which patches are cut. A grid that the user chose is kept for longer."""


def default_eps(d: int) -> float:
    """Well below the error of the grid, which is about 4^−d of the energy or more."""
    return min(1e-6, max(0.005 * 0.25**d, 1e-12))


def solve(
    domain: Domain, tol: float, d: int | None, max_sweeps: int, threads: int, clock: Clock, progress: Progress
) -> tuple[Outcome, Field]:
    """Solve to a relative `tol` in the energy: of the true solution, or if `d` is given, of that grid's."""
    with clock("assemble"):
        pieces = cut_long_patches(domain, VERY_LONG if d else LONG)
    # A jump disturbs u at a distance from it by about 4^−d.
    depth = d or (domain.jump and math.ceil(4 - math.log(tol, 4))) or None

    def attempt(data_accuracy: float) -> tuple[Iteration, Estimate]:
        with clock("assemble"):
            problem = _discretise(domain, pieces, max(data_accuracy, FINEST_DATA))
        with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
            iteration = Iteration(problem, Unseen(problem, pieces.maps), tol, depth, max_sweeps, pool, clock)
            return iteration, iteration.run(progress)

    iteration, estimate = attempt(DATA_SHARE * tol)
    allowed = tol * abs(iteration.standing.energy)
    data_can_improve = DATA_SHARE * tol > FINEST_DATA and not iteration.unseen.has_trouble
    if estimate.data > allowed / 2 and estimate.total > allowed > estimate.round_off and data_can_improve:
        # The energy is much smaller than its terms, so the data's errors weigh more than was planned.
        iteration, estimate = attempt(DATA_SHARE * tol * DATA_SHARE * allowed / estimate.data)
    problem = iteration.problem
    field = Field.from_scaled(problem.space, iteration.u, pieces.parent, pieces.boxes)
    field = replace(field, offset=-_mean(problem, iteration.u) if domain.floating else problem.values.offset)
    return judged(domain, iteration, estimate, field), field


def _discretise(domain: Domain, pieces: Pieces, accuracy: float) -> Discretisation:
    patches = []
    for m, (patch, parent) in enumerate(zip(pieces.maps, pieces.parent, strict=True)):
        note(f"expanding the data on patch {m + 1} of {len(pieces.maps)}")
        material = domain.materials[parent]
        if m in pieces.calm:
            patch, material = squeezed(patch, material, pieces.calm[m])
        patches.append(patch_data(patch, material, accuracy))
    conditions = {side: domain.conditions[whole] for side, whole in pieces.boundary().items()}
    sides = {(m, s): side_data(pieces.maps[m], s, each, accuracy) for (m, s), each in conditions.items()}
    given = {side: sides[side].value for side, each in conditions.items() if each.value is not None}
    shiftable = not any([patch.mass for patch in patches] + [side.transfer for side in sides.values()])
    values = BoundaryValues(pieces.topology, given, domain.jump is not None, shiftable)
    if domain.floating:
        values.at_vertices[0] = 0.0  # Any constant solves the problem, until the mean is taken away.
    return Discretisation(pieces.topology, patches, sides, values, _is_featureless(domain))


def _is_featureless(domain: Domain) -> bool:
    material, *others = set(domain.materials)
    formulas = [*material.coefficient, material.reaction, material.source]
    values = [condition.value for condition in domain.conditions.values()]
    return not others and all(each is not None and each.constant is not None for each in (*formulas, *values))


def _mean(problem: Discretisation, u: Surpluses) -> float:
    areas = [patch.area for patch in problem.patches]
    integral = 0.0
    for f, load in enumerate(problem.loads(cells.over_cells(areas, len(u), cells.LOAD * 0.25 ** len(u)))):
        fine = load.finest()
        for k in range(len(u) - 1, 0, -1):
            fine = load.fine(k, fine, u[k][f])
        integral += float(np.vdot(u[0][f], load.local(load.opened(0, load.coarsest()), fine)))
    return integral / sum(area.integral for area in areas)
