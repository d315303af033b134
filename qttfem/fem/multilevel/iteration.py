"""Sweeps at growing depth and accuracy, until the error estimate is within the tolerance or stops falling."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from qttfem.fem.multilevel import surpluses
from qttfem.fem.multilevel.boundary import DEEPEST
from qttfem.fem.multilevel.discretisation import Discretisation
from qttfem.fem.multilevel.estimate import ROUND_OFF, Estimate, Tail, algebraic_error
from qttfem.fem.multilevel.field import Field
from qttfem.fem.multilevel.pieces import Pieces
from qttfem.fem.multilevel.sweep import FineSide, LocalProblem, dot, fine_sides, sweep
from qttfem.fem.multilevel.system import System
from qttfem.fem.multilevel.unseen import Sizes, Unseen
from qttfem.fem.outcome import Clock, Progress
from qttfem.tt.linalg import Array

FIRST_DEPTH = 4
MOST_SWEEPS = 40
MOST_RANK = 100
PATIENCE = 4
"""The iteration has stalled when so many sweeps have not halved the error."""
STRIDE = 100
"""A sweep aims at this part of the error before it. A tighter rounding would only raise the ranks."""
LAST_SHARE = 0.05
"""The part of the tolerance that the last sweep's rounding may lose."""
GRID_SHARE = 0.3
SINGLE_PRECISION = 1e-10
"""The smallest aim, relative to the squares that make up the energy, at which single precision serves."""


@dataclass(frozen=True)
class Standing:
    """Where the iteration stands, in the discretisation's unit."""

    energy: float
    form: float
    """a(u, u)."""
    squares: float
    """The size of the terms that make up the energy."""
    residual: float
    """The squared norm of the whole residual."""

    @classmethod
    def of(cls, system: System, fine: FineSide, cores: list[Array]) -> "Standing":
        problem = LocalProblem.coarsest(system, fine, cores)
        form, residual = dot(cores, problem.operator(cores)), problem.probed_residual(cores)
        energy = 2 * dot(cores, problem.load) - form
        return cls(energy, abs(form), max(abs(form), dot(cores, cores)), dot(residual, residual))


class Iteration:
    """Brings the energy within a relative `tol`: of the true one, or if `d` is given, of that grid's."""

    def __init__(
        self,
        problem: Discretisation,
        pieces: Pieces,
        tol: float,
        d: int | None,
        pool: Executor | None,
        clock: Clock,
    ) -> None:
        self.problem, self.pieces, self.tol, self.fixed_d, self.pool, self.clock = (
            problem,
            pieces,
            tol,
            d,
            pool,
            clock,
        )
        self.unseen = Unseen(problem, pieces.maps)
        self.softness = max(patch.stiffness.norm / 2**0.5 / patch.smallest for patch in problem.patches)
        self.u = surpluses.zero(problem.space.families)
        self.gains: list[float] = []
        self.residuals: list[float] = []
        self.tail = Tail(0, 0.0, 0.25)
        self.standing = Standing(0.0, 0.0, 0.0, 0.0)
        self.sizes = Sizes(0.0, 0.0)
        self.largest_rank = 0

    def run(self, progress: Progress) -> Estimate:
        aim, d = 0.0, min(FIRST_DEPTH, self.fixed_d or DEEPEST)
        errors: list[float] = []
        while True:
            self._deepen(d, aim)
            aim = self._sweep(aim)
            expected = self._expected_error()
            progress(f"d = {d}, sweep {len(self.gains)}: {self._summary(expected)}")
            errors.append(expected + (0 if self.fixed_d else self._grid_error(d)))
            stuck = len(errors) > PATIENCE + 1 and min(errors[-PATIENCE:]) > min(errors[:-PATIENCE]) / 2
            over = stuck or len(self.gains) == MOST_SWEEPS or not math.isfinite(expected)
            goal = self._goal()
            if over or (d >= self._depth_for(goal, 0) and expected <= goal):
                estimate = self._verify()
                if over or self._reached(estimate):
                    return estimate
                expected, goal = estimate.algebraic, self._goal()
            aim = self._next_aim(expected, goal)
            d = self._depth_for(max(goal, aim / LAST_SHARE), len(self.gains))

    def field(self) -> Field:
        return Field.from_scaled(self.problem.space, self.u, self.pieces.parent, self.pieces.boxes)

    def _deepen(self, d: int, aim: float) -> None:
        if d > len(self.u):
            with self.clock("solve"):
                deeper = self.problem.with_boundary_values(surpluses.deepened(self.u, d))
                self.u = surpluses.fine_form(surpluses.coarse_form(deeper), self._losses(aim, d), MOST_RANK)

    def _sweep(self, aim: float) -> float:
        """Sweep once, with a rounding that loses about `aim`. The first sweep finds its own."""
        d, standing = len(self.u), self.standing
        accuracy = aim / standing.form if aim and standing.form else 1e-3
        single = aim >= SINGLE_PRECISION * standing.squares * self.softness and d <= 40
        with self.clock("assemble"):
            system = self.problem.system(
                d, math.sqrt(accuracy), np.float32 if single and aim else float, self.pool
            )
        with self.clock("solve"):
            fine = fine_sides(system, self.u, seed=len(self.gains))
            before = Standing.of(system, fine[0], self.u[0])
            aim = aim or accuracy * min(before.residual, before.form or math.inf)
            losses = self._losses(aim, d)
            swept = sweep(system, self.u, fine, losses, 0.3 * aim / d, MOST_RANK)
            self.u = surpluses.fine_form(swept.u, losses, MOST_RANK)
            self.gains.append(swept.gain)
            self.residuals[len(self.gains) - 1 :] = [before.residual]
            self.tail = Tail.following(swept.by_level)
            self.standing = Standing(
                swept.energy, abs(swept.form), max(abs(swept.form), dot(self.u[0], self.u[0])), math.nan
            )
            self.sizes = Sizes(self.standing.form * self.problem.unit, swept.height)
            self.largest_rank = max(cores[0].shape[1] for cores in self.u)
        return aim

    def _losses(self, aim: float, d: int) -> list[Array]:
        """What each train may lose at one bond. An error in boundary values enters the energy linearly."""
        each = aim / d / len(self.problem.patches)
        linear = (self.tol / 100) ** 2 * abs(self.standing.energy) / d / len(self.problem.patches)
        floor = 1e-31 * self.standing.squares
        return [np.where(given, max(linear, floor), max(each, floor)) for given in self.problem.given]

    def _expected_error(self) -> float:
        """The algebraic error after the last sweep, if that converged at the rate of the one before."""
        rate = (
            self.residuals[-1] / self.residuals[-2]
            if len(self.residuals) > 1 and self.residuals[-2]
            else 0.01
        )
        return self.gains[-1] * min(max(rate, 0.01), 1) * 3

    def _goal(self) -> float:
        """The tolerance as an absolute error, or what the data and the deepest grid allow."""
        unit = self.problem.unit
        floors = [self.unseen.in_expansions(self.sizes).energy / unit, ROUND_OFF * self.standing.squares]
        if not self.fixed_d and len(self.u) == DEEPEST:
            floors.append(self._grid_error(DEEPEST))
        allowed, floor = self.tol * abs(self.standing.energy), sum(floors)
        return allowed - floor if floor < 0.9 * allowed else floor

    def _grid_error(self, d: int) -> float:
        return self.tail.error(d) + self.unseen.below_cells(d, self.sizes).energy / self.problem.unit

    def _depth_for(self, goal: float, sweeps: int) -> int:
        """The least depth whose error leaves room within `goal`. A rate seen early is not trusted far."""
        d = len(self.u)
        deepest = min(self.fixed_d or DEEPEST, 2 * d + 2 if sweeps else DEEPEST)
        if self.fixed_d and goal <= self._goal():
            return self.fixed_d
        while d < deepest and self.tail.error(d) > GRID_SHARE * goal:
            d += 1
        while (
            d < (self.fixed_d or DEEPEST)
            and self.unseen.below_cells(d, self.sizes).energy > GRID_SHARE * goal * self.problem.unit
        ):
            d += 1
        return d

    def _next_aim(self, expected: float, goal: float) -> float:
        error = max(expected / 3, self.tail.error(len(self.u)) / 3 * (len(self.u) != self.fixed_d))
        return max(error / STRIDE, min(LAST_SHARE * goal, error / 10))

    def _verify(self) -> Estimate:
        """Take the energy and the residual with the full coefficient, in double precision."""
        d, unit = len(self.u), self.problem.unit
        with self.clock("energy"):
            system = self.problem.system(d, 0, float, self.pool)
            (fine,) = fine_sides(system, self.u, seed=MOST_SWEEPS + len(self.gains), keep=False)
            self.standing = Standing.of(system, fine, self.u[0])
            self.residuals.append(self.standing.residual)
            return Estimate(
                algebraic_error(self.residuals, self.gains, self.softness),
                self._grid_error(d),
                self.unseen.in_expansions(self.sizes).energy / unit,
                ROUND_OFF * self.standing.squares,
            )

    def _reached(self, estimate: Estimate) -> bool:
        hopeless_grid = self.fixed_d or (
            len(self.u) == DEEPEST and estimate.grid > self.tol * abs(self.standing.energy)
        )
        return estimate.algebraic + (0 if hopeless_grid else estimate.grid) <= self._goal()

    def _summary(self, expected: float) -> str:
        energy = self.standing.energy
        error = f", error about {expected / abs(energy):.0e}" if energy else ""
        return f"energy {energy * self.problem.unit:.12g}{error}, rank {self.largest_rank}"
