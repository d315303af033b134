"""The forms a and ℓ, summed over all levels on one side of a core."""

from collections.abc import Iterator
from typing import NamedTuple

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.fem.multilevel.system import System
from qttfem.tt.linalg import Array


class CoarseSide(NamedTuple):
    """The sums over the levels before level k."""

    k: int
    gram: Array
    loads: list[Array]
    """For each family. They already run through level k, with the node's digit left open."""


class FineSide(NamedTuple):
    """The sums over the levels after one level, for u's own fine-side basis against some test functions."""

    gram: Array
    loads: list[Array]
    ranks: list[int]
    """Of the test functions, for each family."""


def coarsest(system: System) -> CoarseSide:
    return CoarseSide(0, grams.coarsest(system), [load.opened(0, load.coarsest()) for load in system.loads])


def next_coarse(system: System, before: CoarseSide, cores: Cores) -> CoarseSide:
    """The coarse side of the next level, once this one has these cores."""
    k = before.k
    loads = [
        load.opened(k + 1, load.coarse(opened, core))
        for load, opened, core in zip(system.loads, before.loads, cores, strict=True)
    ]
    return CoarseSide(k + 1, grams.next_coarse(system, k, before.gram, cores), loads)


def fine_sides(system: System, u: Surpluses, tests: list[Surpluses]) -> Iterator[list[FineSide]]:
    """From the finest level to the coarsest: its fine side for each set of test functions, such as u."""
    finest = FineSide(grams.finest(system), [load.finest() for load in system.loads], [1] * len(u[0]))
    sides = [finest] * len(tests)
    yield sides
    for k in range(system.d - 1, 0, -1):
        levels = [test[k] for test in tests]
        next_grams = grams.next_fine(system, k, [side.gram for side in sides], u[k], levels)
        sides = [
            FineSide(
                gram,
                [load.fine(k, *pair) for load, *pair in zip(system.loads, after.loads, cores, strict=True)],
                [core.shape[1] for core in cores],
            )
            for gram, after, cores in zip(next_grams, sides, levels, strict=True)
        ]
        yield sides
