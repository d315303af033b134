"""What lies after each level, summed from the finest level up, for the solution's basis and for the sketch."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.sketch import GUIDING, MEASURING, sketch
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


def fine_sides(system: System, u: Surpluses, seed: int) -> list[FineSide]:
    """The fine side of every level, coarsest first, for a sweep."""
    return list(_upwards(system, u, sketch(system.space.families, system.d, GUIDING, seed)))[::-1]


def whole_fine_side(system: System, u: Surpluses, seed: int) -> FineSide:
    """The fine side of the coarsest level alone, with a wider sketch."""
    return deque(_upwards(system, u, sketch(system.space.families, system.d, MEASURING, seed)), maxlen=1)[0]


def _upwards(system: System, u: Surpluses, sketched: Surpluses) -> Iterator[FineSide]:
    finest = Basis(grams.finest(system), [load.finest() for load in system.loads], [1] * len(system.loads))
    side = FineSide(finest, finest)
    yield side
    for k in range(system.d - 1, 0, -1):
        levels, bases = [u[k], sketched[k]], []
        next_grams = grams.next_fine(system, k, [basis.gram for basis in side], levels)
        for gram, after, cores in zip(next_grams, side, levels, strict=True):
            loads = [load.fine(k, *pair) for load, *pair in zip(system.loads, after.loads, cores, strict=True)]
            bases.append(Basis(gram, loads, [core.shape[1] for core in cores]))
        side = FineSide(*bases)
        yield side
