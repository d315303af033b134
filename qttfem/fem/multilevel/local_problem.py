"""The problem for one level's cores, with all other levels held still."""

from dataclasses import dataclass

import numpy as np

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.fine_side import FineSide
from qttfem.fem.multilevel.local_operator import Operator
from qttfem.fem.multilevel.preconditioner import SHIFT, Preconditioner
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.system import System
from qttfem.tt.linalg import Array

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
    def __init__(self, system: System, k: int, gram: Array, loads: list[Array], fine: FineSide, cores: Cores) -> None:
        """`gram` and `loads` are the sums over the coarse side."""
        self.system = system
        self.opened = [load.opened(k, each) for load, each in zip(system.loads, loads, strict=True)]
        self.operator = Operator(system, k, cores, gram, fine)
        self.load, self.sketched_load = (
            [load.local(*pair) for load, *pair in zip(system.loads, self.opened, basis.loads, strict=True)]
            for basis in fine
        )

    @classmethod
    def coarsest(cls, system: System, fine: FineSide, cores: Cores) -> "LocalProblem":
        return cls(system, 0, grams.coarsest(system), [load.coarsest() for load in system.loads], fine, cores)

    def residual(self, cores: Cores) -> Cores:
        """ℓ(v) − a(u, v). On the trains that hold boundary values, it is the flux through the boundary."""
        return _combined(self.load, -1, self.operator.exact(cores))

    def sketched_residual(self, cores: Cores) -> Cores:
        """The same for the sketch's test functions, on the trains that are solved for."""
        return self._on_free(_combined(self.sketched_load, -1, self.operator.sketched(cores)))

    def measure(self, cores: Cores) -> tuple[Standing, float]:
        """u's standing, and its squared residual. On the coarsest level that is the whole residual."""
        form, residual = _dot(cores, self.operator.exact(cores)), self.sketched_residual(cores)
        energy = 2 * _dot(cores, self.load) - form
        return Standing(energy, abs(form), max(abs(form), _dot(cores, cores))), _dot(residual, residual)

    def improve(self, cores: Cores, residual: Cores, precondition: Preconditioner, enough: float) -> tuple[Cores, float]:
        """Conjugate gradients for the correction, with the rough operator. Returns the cores and their gain.

        The correction is damped by `SHIFT`, or round-off would drive it along entries that belong to no hat.
        """
        residual, direction = self._on_free(residual), [np.zeros_like(core) for core in cores]
        gain, previous = 0.0, 1.0
        for _ in range(MOST_STEPS):
            correction = precondition(residual)
            size = _dot(residual, correction)
            if size <= max(enough, REDUCTION * gain):
                break
            direction = _combined(correction, size / previous, direction)
            product = _combined(self._on_free(self.operator.rough(direction)), SHIFT, direction)
            curvature = _dot(direction, product)
            if not curvature > 0:
                break
            step = size / curvature
            cores, residual = _combined(cores, step, direction), _combined(residual, -step, product)
            gain, previous = gain + step * size, size
        return cores, gain

    def _on_free(self, cores: Cores) -> Cores:
        pairs = zip(cores, self.system.given, strict=True)
        return [core * ~given[:, None, None, None] if given.any() else core for core, given in pairs]


def _dot(first: Cores, second: Cores) -> float:
    return float(sum(map(np.vdot, first, second)))


def _combined(first: Cores, factor: float, second: Cores) -> Cores:
    return [a + factor * b for a, b in zip(first, second, strict=True)]
