"""The energy of a solution and the norm of its whole residual, each from one pass up the levels."""

from collections import deque

from qttfem.fem.multilevel import sums
from qttfem.fem.multilevel.conditioning import Residual
from qttfem.fem.multilevel.local_problem import LocalProblem, Standing
from qttfem.fem.multilevel.sketch import MEASURING, sketch
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.fem.multilevel.system import System


def standing(system: System, u: Surpluses) -> Standing:
    return _coarsest_problem(system, u, u).standing(u[0])


def residual(system: System, u: Surpluses, seed: int) -> Residual:
    """The norms of the whole residual, as a sketch estimates them."""
    tests = sketch(system.space.families, system.d, MEASURING, seed)
    return _coarsest_problem(system, u, tests).residual_norms(u[0])


def _coarsest_problem(system: System, u: Surpluses, tests: Surpluses) -> LocalProblem:
    ((fine,),) = deque(sums.fine_sides(system, u, [tests]), maxlen=1)
    return LocalProblem(system, sums.coarsest(system), fine, u[0])
