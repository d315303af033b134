"""The problem for one level's cores, with all other levels held still."""

from dataclasses import dataclass

import numpy as np

from qttfem.fem.multilevel.conditioning import Residual
from qttfem.fem.multilevel.local_operator import Operator
from qttfem.fem.multilevel.preconditioner import Preconditioner
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.sums import CoarseSide, FineSide
from qttfem.fem.multilevel.system import System

MOST_STEPS = 30
REDUCTION = 1e-2
"""Conjugate gradients stop when what is left to gain is this part of what they have gained."""


@dataclass(frozen=True)
class Standing:
    """How large a function u is."""

    energy: float
    form: float
    """a(u, u)."""
    squares: float
    """The size of the terms that make up the energy, and may cancel in it."""


class LocalProblem:
    """Find the cores for which a(u, v) = ℓ(v), for the test functions v that the two sides span."""

    def __init__(self, system: System, coarse: CoarseSide, fine: FineSide, cores: Cores) -> None:
        self.given, self.conditioning = system.given, system.conditioning
        self.operator = Operator(system, coarse, fine, cores)
        self.load = [
            load.local(*sums) for load, *sums in zip(system.loads, coarse.loads, fine.loads, strict=True)
        ]

    def residual(self, cores: Cores) -> Cores:
        """ℓ(v) − a(u, v). On the trains that hold boundary values, it is the flux through the boundary."""
        return _combined(self.load, -1, self.operator(cores))

    def free_residual(self, cores: Cores) -> Cores:
        """The same, with zeros on those trains."""
        return self._on_free(self.residual(cores))

    def residual_norms(self, cores: Cores) -> Residual:
        """On the coarsest level, for test functions that sketch all the finer ones."""
        return self.conditioning.measured(self.free_residual(cores))

    def standing(self, cores: Cores) -> Standing:
        """For test functions that are u's own basis."""
        form = _dot(cores, self.operator(cores))
        return Standing(2 * _dot(cores, self.load) - form, abs(form), max(abs(form), _dot(cores, cores)))

    def improve(
        self, cores: Cores, residual: Cores, precondition: Preconditioner, enough: float
    ) -> tuple[Cores, float]:
        """Correct the cores by conjugate gradients with the rough operator. Returns them and their gain."""
        residual, direction = self._on_free(residual), [np.zeros_like(core) for core in cores]
        gain, previous = 0.0, 1.0
        for _ in range(MOST_STEPS):
            correction = precondition(residual)
            size = _dot(residual, correction)
            if size <= max(enough, REDUCTION * gain):
                break
            direction = _combined(correction, size / previous, direction)
            product = self._damped_product(direction)
            curvature = _dot(direction, product)
            if not curvature > 0:
                break
            step = size / curvature
            cores, residual = _combined(cores, step, direction), _combined(residual, -step, product)
            gain, previous = gain + step * size, size
        return cores, gain

    def _damped_product(self, cores: Cores) -> Cores:
        parts = zip(self.operator(cores, rough=True), self.conditioning.shifts, cores, strict=True)
        return self._on_free([product + shift[:, None, None, None] * core for product, shift, core in parts])

    def _on_free(self, cores: Cores) -> Cores:
        pairs = zip(cores, self.given, strict=True)
        return [core * ~given[:, None, None, None] if given.any() else core for core, given in pairs]


def _dot(first: Cores, second: Cores) -> float:
    return float(sum(map(np.vdot, first, second)))


def _combined(first: Cores, factor: float, second: Cores) -> Cores:
    return [a + factor * b for a, b in zip(first, second, strict=True)]
