"""Sweeps at growing depth and accuracy, until the error estimate is within the tolerance or stops falling.

All energies and errors here are absolute, in the discretisation's unit.
"""

import math
from concurrent.futures import Executor

import numpy as np

from qttfem.fem.multilevel import schedule, surpluses
from qttfem.fem.multilevel.boundary import DEEPEST
from qttfem.fem.multilevel.discretisation import Discretisation
from qttfem.fem.multilevel.estimate import ROUND_OFF, SAFETY, Estimate, Tail, algebraic_error
from qttfem.fem.multilevel.fine_side import fine_sides, whole_fine_side
from qttfem.fem.multilevel.local_problem import LocalProblem, Standing
from qttfem.fem.multilevel.sweep import sweep
from qttfem.fem.multilevel.unseen import Sizes, Unseen
from qttfem.fem.outcome import Clock, Progress
from qttfem.tt.linalg import Array

FIRST_DEPTH = 5
FIRST_ACCURACY = 3e-4
MOST_SWEEPS = 40
MOST_RANK = 100
PATIENCE = 4
"""The iteration has stalled when so many sweeps have not halved the error."""
SINGLE_PRECISION = 3e-11
"""The smallest error, relative to the squares that make up the energy, that single precision serves."""
SINGLE_DEPTH = 40
"""On deeper grids the Gram matrices would leave its range."""
import os
DEBUG = os.environ.get("V")


class Iteration:
    """Brings the energy within a relative `tol`: of the true one, or if `d` is given, of that grid's."""

    def __init__(
        self, problem: Discretisation, unseen: Unseen, tol: float, d: int | None, pool: Executor | None, clock: Clock
    ) -> None:
        self.problem, self.unseen, self.tol, self.fixed_d = problem, unseen, tol, d
        self.pool, self.clock = pool, clock
        self.u = surpluses.zero(problem.space.families)
        self.standing, self.height, self.tail = Standing(0.0, 0.0, 0.0), 0.0, Tail(0, 0.0, 0.0)
        self.gains: list[float] = []
        self.residuals: list[float] = []
        """The squared norm of the whole residual before each sweep."""

    @property
    def d(self) -> int:
        return len(self.u)

    @property
    def rank(self) -> int:
        return max(cores[0].shape[1] for cores in self.u)

    @property
    def sizes(self) -> Sizes:
        return Sizes(self.standing.form * self.problem.unit, self.height)

    def run(self, progress: Progress) -> Estimate:
        d, target = min(FIRST_DEPTH, self.fixed_d or DEEPEST), 0.0
        errors: list[float] = []
        while True:
            target = self._sweep(d, target)
            goal = self._goal()
            last = schedule.last_target(goal, self.problem.caution)
            error = max(schedule.left_after(self.gains), target)
            grid = self._grid_error(d) if d < (self.fixed_d or DEEPEST) else 0.0
            progress(f"d = {d}, sweep {len(self.gains)}: {self._summary(error + grid / SAFETY)}")
            errors.append(self.gains[-1] + grid)
            over = _stuck(errors) or len(errors) == MOST_SWEEPS
            if over or (error <= 1.5 * last and grid <= goal / 2 and d >= (self.fixed_d or 0)):
                estimate, error = self._verify()
                if DEBUG: print("      verify", [f"{x/abs(self.standing.energy):.1e}" for x in (error,*vars(estimate).values())])
                if over or estimate.algebraic + grid <= self._goal():
                    return estimate
                last = min(last, error / 4)
            target = schedule.next_target(error + grid / SAFETY, last)
            d = self._depth_for(max(schedule.GRID_SHARE * goal, target), is_last=target <= last)

    def _sweep(self, d: int, target: float) -> float:
        """Sweep once on d levels, to leave about the error `target`. Returns that, as the residual refines it."""
        standing, caution = self.standing, self.problem.caution
        accuracy = schedule.ROUNDING_SHARE * target / standing.form if target and standing.form else FIRST_ACCURACY
        single = target > SINGLE_PRECISION * caution**2 * standing.squares and d <= SINGLE_DEPTH
        with self.clock("assemble"):
            system = self.problem.system(d, math.sqrt(accuracy), np.float32 if single else float, self.pool)
        with self.clock("solve"):
            if d > self.d:
                deeper = surpluses.coarse_form(self.problem.with_boundary_values(surpluses.deepened(self.u, d)))
                self.u = surpluses.fine_form(deeper, self._losses(target / 10, d), MOST_RANK)
            fine = fine_sides(system, self.u, seed=len(self.gains))
            _, residual = LocalProblem.coarsest(system, fine[0], self.u[0]).measure(self.u[0])
            if not self.gains:
                target = FIRST_ACCURACY * residual
            else:
                target = max(target, residual / schedule.STRIDE / 3)
            losses = self._losses(schedule.ROUNDING_SHARE * target, d)
            swept = sweep(system, self.u, fine, losses, ENOUGH * target / d, MOST_RANK)
            self.u = surpluses.fine_form(swept.u, losses, MOST_RANK)
        self.standing, self.height, self.tail = swept.standing, swept.height, Tail.following(swept.by_level)
        self.gains.append(swept.gain)
        self.residuals.append(residual)
        E=abs(self.standing.energy) or 1
        if DEBUG: print(f"      res {residual/E:.1e} target {target/E:.1e} gain {swept.gain/E:.1e} tail {self.tail.last/E:.1e} {self.tail.rate:.2f} grid {self._grid_error(d)/E:.1e} single {single} k {max(system.elements.ranks)}/{max(system.leading)} caution {caution:.1f} h {self.height:.2g}")
        return target

    def _losses(self, loss: float, d: int) -> list[Array]:
        """What each train may lose at one bond. An error in boundary values enters the energy linearly."""
        bonds, floor = d * len(self.problem.patches), 1e-31 * self.standing.squares
        of_given = (self.tol / 100) ** 2 * abs(self.standing.energy)
        return [np.maximum(np.where(given, of_given, loss) / bonds, floor) for given in self.problem.given]

    def _goal(self) -> float:
        """What the tolerance leaves to the sweeps and the grid. If it leaves nothing, the error that remains."""
        floor = self._data_error() + ROUND_OFF * self.standing.squares
        if not self.fixed_d and self.d == DEEPEST:
            floor += self._grid_error(DEEPEST)
        allowed = self.tol * abs(self.standing.energy)
        return allowed - floor if floor < 0.9 * allowed else floor

    def _data_error(self) -> float:
        return self.unseen.in_expansions(self.sizes).energy / self.problem.unit

    def _detail_error(self, d: int) -> float:
        return self.unseen.below_cells(d, self.sizes).energy / self.problem.unit

    def _grid_error(self, d: int) -> float:
        return self.tail.error(d) + self._detail_error(d)

    def _depth_for(self, allowed: float, is_last: bool) -> int:
        """The least depth with so small an error. The levels' rate is not trusted far, but the data are."""
        if self.fixed_d and is_last:
            return self.fixed_d
        deepest = self.fixed_d or DEEPEST
        for_data = schedule.least_depth(self._detail_error, allowed / 2, self.d, deepest)
        return schedule.least_depth(self._grid_error, allowed, for_data, min(deepest, 2 * self.d))

    def _verify(self) -> tuple[Estimate, float]:
        """Take the energy and the residual with the full coefficient, in double precision."""
        with self.clock("energy"):
            system = self.problem.system(self.d, 0, float, self.pool)
            fine = whole_fine_side(system, self.u, seed=len(self.gains))
            self.standing, residual = LocalProblem.coarsest(system, fine, self.u[0]).measure(self.u[0])
        self.residual = residual
        algebraic = algebraic_error([*self.residuals, residual], self.gains, self.problem.caution)
        round_off = ROUND_OFF * self.standing.squares
        return Estimate(algebraic, self._grid_error(self.d), self._data_error(), round_off), residual

    def _summary(self, error: float) -> str:
        energy = self.standing.energy
        about = f", error about {error / abs(energy):.0e}" if energy else ""
        return f"energy {energy * self.problem.unit:.6g}{about}, rank {self.rank}"

ENOUGH = 0.1

def _stuck(errors: list[float]) -> bool:
    earlier, recent = errors[:-PATIENCE], errors[-PATIENCE:]
    return not math.isfinite(errors[-1]) or (len(earlier) > 1 and min(recent) > min(earlier[1:]) / 2)
