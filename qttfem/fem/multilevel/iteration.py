"""Sweeps at growing depth and accuracy, until the error estimate is within the tolerance or stops falling.

All energies and errors here are absolute, in the discretisation's unit.
"""

import math
from concurrent.futures import Executor

import numpy as np

from qttfem.fem.multilevel import measure, schedule, surpluses
from qttfem.fem.multilevel.boundary import DEEPEST
from qttfem.fem.multilevel.discretisation import Discretisation
from qttfem.fem.multilevel.estimate import ROUND_OFF, SAFETY, Estimate, Tail, algebraic_error
from qttfem.fem.multilevel.local_problem import Standing
from qttfem.fem.multilevel.sweep import Sweep
from qttfem.fem.multilevel.system import System
from qttfem.fem.multilevel.unseen import Sizes, Unseen
from qttfem.fem.outcome import Clock, Progress
from qttfem.tt.linalg import Array

FIRST_DEPTH = 5
FIRST_ACCURACY = 0.02
"""Of the coefficient in the first sweep."""
ROUGHEST = 1e-2
"""No sweep aims to leave a larger part of a(u, u) as its error."""
MOST_RANK = 100
SINGLE_PRECISION = 1e-11
"""The smallest error, relative to the squares that make up the energy, that single precision serves."""
SINGLE_DEPTH = 40
"""On deeper grids the Gram matrices would leave its range."""


class Iteration:
    """Brings the energy within a relative `tol`: of the true one, or if `d` is given, of that grid's."""

    def __init__(
        self,
        problem: Discretisation,
        unseen: Unseen,
        tol: float,
        d: int | None,
        max_sweeps: int,
        pool: Executor | None,
        clock: Clock,
    ) -> None:
        self.problem, self.unseen, self.tol, self.fixed_d = problem, unseen, tol, d
        self.max_sweeps, self.pool, self.clock = max_sweeps, pool, clock
        self.caution = 1.0
        """How many times its squared norm the last residual's error may be."""
        self.u = surpluses.zero(problem.space.families)
        self.standing, self.height, self.tail = Standing(0.0, 0.0, 0.0), 0.0, Tail(0, 0.0, 0.0)
        self.gains: list[float] = []
        self.residuals: list[float] = []
        """The squared norm of the whole residual before each sweep."""
        self.residual = math.inf
        """The same after the last."""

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
        shortfalls: list[float] = []
        while True:
            target = self._sweep(d, target)
            goal = self._goal()
            last_target = schedule.last_target(goal, self.caution)
            left = max(schedule.left_after(self.residuals), target)
            grid = self._grid_error(d) if d < (self.fixed_d or DEEPEST) else 0.0
            progress(self._summary(left * self.caution + grid / SAFETY))

            deep_enough = d == self.fixed_d if self.fixed_d else grid <= goal / 2
            unsolved = max(self.gains[-1], self.residuals[-1] * self.caution)
            shortfalls.append(unsolved + (0 if deep_enough else grid))
            giving_up = schedule.is_stuck(shortfalls) or len(shortfalls) >= self.max_sweeps
            if giving_up and (deep_enough or not self.fixed_d):
                return self._final_estimate(self._algebraic_error(target))
            if deep_enough and left <= 2 * last_target:
                algebraic = self._algebraic_error(target)
                if algebraic + grid <= goal:
                    return self._final_estimate(algebraic)
                target, last_target = self.residual, min(last_target, self.residual / 4)

            error = min(target + grid / SAFETY / self.caution, ROUGHEST * self.standing.form)
            target = schedule.next_target(error, last_target)
            is_last = giving_up or target <= last_target or len(shortfalls) + 1 == self.max_sweeps
            d = self._depth_for(max(schedule.GRID_SHARE * goal, target), is_last)

    def _sweep(self, d: int, target: float) -> float:
        """Sweep once on d levels to leave the error `target`, or what the residual allows. Returns that."""
        system = self._system(d, schedule.ROUNDING_SHARE * target)
        with self.clock("solve"):
            if d > self.d:
                deeper = self.problem.with_boundary_values(surpluses.deepened(self.u, d))
                self.u = surpluses.fine_form(
                    surpluses.coarse_form(deeper), self._losses(target / 10, d), MOST_RANK
                )
            sweep = Sweep(system, self.u, seed=len(self.gains))
            target = schedule.within_reach(target, sweep.residual.plain)
            losses = self._losses(schedule.ROUNDING_SHARE * target, d)
            swept = sweep.run(losses, schedule.SOLVING_SHARE * target / d, MOST_RANK)
            self.u = surpluses.fine_form(swept.u, losses, MOST_RANK)
        self.standing, self.tail = self.problem.with_offset(swept.standing), Tail.following(swept.by_level)
        self.height = swept.height + abs(self.problem.values.offset)
        self.gains.append(swept.gain)
        self.residuals.append(sweep.residual.plain)
        self.caution = sweep.residual.caution
        return target

    def _system(self, d: int, error: float) -> System:
        """The cheapest system whose solution is off by no more than about `error`."""
        standing = self.standing
        accuracy = math.sqrt(error / standing.form) if standing.form else FIRST_ACCURACY
        noise = SINGLE_PRECISION * self.problem.conditioning.worst * standing.squares
        single = error > noise and d <= SINGLE_DEPTH
        with self.clock("assemble"):
            return self.problem.system(d, accuracy, np.float32 if single else float, self.pool)

    def _losses(self, loss: float, d: int) -> list[list[Array]]:
        """What each train may lose at each bond. An error in boundary values enters the energy linearly."""
        ranks = [cores[0].shape[3] for cores in surpluses.deepened(self.u, d)]
        shares = schedule.rounding_shares(ranks) / len(self.problem.patches)
        of_given = (self.tol / 100) ** 2 * abs(self.standing.energy)
        whole = [np.where(given, of_given, loss) for given in self.problem.given]
        floor = 1e-31 * self.standing.squares
        return [[np.maximum(share * each, floor) for each in whole] for share in shares]

    def _goal(self) -> float:
        """What the tolerance leaves to the sweeps and the grid.

        If other errors use it all up, the goal is a small part of those, as their bounds may be far too wide.
        """
        energy, round_off = abs(self.standing.energy), ROUND_OFF * self.standing.squares
        others = self._data_error() + round_off
        if not self.fixed_d and self.d == DEEPEST:
            others += self._grid_error(DEEPEST)
        if others < 0.9 * self.tol * energy:
            return self.tol * energy - others
        return max(self.tol * energy, min(others / 10, 1e-3 * energy), round_off)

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

    def _algebraic_error(self, target: float) -> float:
        system = self._system(self.d, target / 20)
        with self.clock("solve"):
            residual = measure.residual(system, self.u, seed=len(self.gains))
        self.residual, self.caution = residual.plain, residual.caution
        return algebraic_error([*self.residuals, self.residual], self.gains, self.caution)

    def _final_estimate(self, algebraic: float) -> Estimate:
        """Take the energy with the full coefficient, in double precision, and add up its errors."""
        with self.clock("energy"):
            exact = self.problem.system(self.d, 0, float, self.pool)
            self.standing = self.problem.with_offset(measure.standing(exact, self.u))
        return Estimate(
            algebraic, self._grid_error(self.d), self._data_error(), ROUND_OFF * self.standing.squares
        )

    def _summary(self, error: float) -> str:
        energy = self.standing.energy
        about = f", error about {error / abs(energy):.0e}" if energy else ""
        sweep = f"d = {self.d}, sweep {len(self.gains)}"
        return f"{sweep}: energy {energy * self.problem.unit:.6g}{about}, rank {self.rank}"
