"""What lies after each level, summed from the finest level up, for the solution's basis and for the sketch."""

from typing import NamedTuple

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.sketch import sketch
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.fem.multilevel.system import System
from qttfem.tt.linalg import Array


class Basis(NamedTuple):
    """Fine-side test functions, as a local problem sees them."""

    gram: Array
    """R, against the solution's own fine-side basis."""
    loads: list[Array]
    ranks: list[int]


class FineSide(NamedTuple):
    own: Basis
    sketch: Basis


def fine_sides(system: System, u: Surpluses, seed: int, keep: bool = True) -> list[FineSide]:
    """The fine side of every level, coarsest first, or without `keep` of the coarsest alone."""
    sketched = sketch(system.space.families, system.d, seed)
    finest = Basis(grams.finest(system), [load.finest() for load in system.loads], [1] * len(system.loads))
    sides = [FineSide(finest, finest)]
    for k in range(system.d - 1, 0, -1):
        after, levels = sides[-1] if keep else sides.pop(), [u[k], sketched[k]]
        bases = []
        for gram, basis, cores in zip(grams.next_fine(system, k, [b.gram for b in after], levels), after, levels, strict=True):
            loads = [load.fine(k, *pair) for load, *pair in zip(system.loads, basis.loads, cores, strict=True)]
            bases.append(Basis(gram, loads, [core.shape[1] for core in cores]))
        sides.append(FineSide(*bases))
    return sides[::-1]
