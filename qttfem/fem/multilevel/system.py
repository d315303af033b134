"""The discrete problem on d levels, at the accuracy of one sweep."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike, NDArray

from qttfem.fem.multilevel.cells import CellTrain
from qttfem.fem.multilevel.conditioning import Conditioning
from qttfem.fem.multilevel.load import Load
from qttfem.fem.multilevel.space import Space
from qttfem.fem.multilevel.transfer import Level
from qttfem.geometry.plane import Indices

BATCH_ENTRIES = 400_000
"""Patches are worked on together while their Gram matrices have about so many entries, and stay in cache."""
SHARED_ENTRIES = 100_000
"""With fewer entries than this, handing work to another thread costs more than it saves."""


@dataclass(frozen=True)
class System:
    """Find the u for which a(u, v) = ℓ(v) for every v that is zero where u is given."""

    space: Space
    elements: CellTrain
    """Each cell's matrix of a(·, ·) on the bilinear states, of which the mean is left out if it can be."""
    ranks: Indices
    """(bonds, patches): how many indices of `elements` a patch uses. A parallelogram needs the fewest."""
    leading: list[int]
    """For each bond of `elements`, how many indices give a rough copy of it."""
    loads: list[Load]
    given: list[NDArray[np.bool_]]
    """For each family, the trains that hold boundary values."""
    conditioning: Conditioning
    dtype: DTypeLike
    """Of the Gram matrices. Their round-off enters the energy squared, so single precision goes far."""
    pool: Executor | None = None

    @property
    def d(self) -> int:
        return len(self.elements.cores)

    @property
    def patches(self) -> int:
        return len(self.elements.last)

    @property
    def bilinear(self) -> int:
        return self.elements.last.shape[-1]

    def level(self, k: int) -> Level:
        return Level(self.space, k, self.bilinear, self.dtype)

    def rank(self, k: int, batch: slice) -> int:
        """Beyond so many indices of the bond before level k, these patches have only zeros."""
        return max(self.ranks[k, batch].tolist())

    def batches(self, entries: int) -> list[slice]:
        """The patches in runs, for work that takes so many entries a patch."""
        count = -(-self.patches * entries // BATCH_ENTRIES)
        if self.pool is not None and self.patches * entries > SHARED_ENTRIES:
            count = max(count, 2)
        size = -(-self.patches // count)
        return [slice(start, start + size) for start in range(0, self.patches, size)]

    def each[Item](self, work: Callable[[Item], object], items: list[Item]) -> None:
        """Do `work` on every item, in several threads if there is a pool."""
        list(map(work, items) if self.pool is None or len(items) == 1 else self.pool.map(work, items))
