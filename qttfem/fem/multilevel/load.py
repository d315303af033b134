"""The load ℓ(v), summed over the digits on either side of a core.

ℓ is itself a train over the nodes, with the cores Σ_z (the hats' step) ⊗ (the element loads' core). They are
applied factor by factor and never formed. Arrays here start with (patch, slot), a is a state of the hats'
automaton, and φ a bond of the element loads.
"""

import numpy as np

from qttfem.fem.multilevel.cells import CellTrain
from qttfem.fem.multilevel.hats import BILINEAR
from qttfem.fem.multilevel.space import Space
from qttfem.tt.linalg import Array


class Load:
    """ℓ on the hats of family f."""

    def __init__(self, space: Space, f: int, elements: CellTrain) -> None:
        self.family, self.start, self.elements = space.families[f], space.starts[f], elements
        self.states = BILINEAR + self.family.carries
        steps = space.steps[f][: len(elements.cores)].transpose(0, 1, 2, 6, 4, 5, 3)
        self.steps = steps.reshape(*steps.shape[:3], -1, 4 * self.states)
        """(level, patch, slot, y·a′, a·z)."""

    def coarsest(self) -> Array:
        """The coarse-side sum before the first core: (…, α, a·φ)."""
        return self.start[:, :, None, :]

    def finest(self) -> Array:
        """The fine-side sum after the last core: (…, β, a·φ)."""
        patches, rank, _ = self.elements.last.shape
        sums = np.zeros((*self.family.train.shape, self.states, rank))
        sums[:, :, :BILINEAR] = self.elements.last.mT[:, None]
        return sums.reshape(patches, -1, 1, self.states * rank)

    def opened(self, k: int, coarse: Array) -> Array:
        """A coarse-side sum taken through level k, with the node's digit left open: (…, α·y, a′·φ′)."""
        core = self.elements.cores[k]
        patches, slots, rank, _ = coarse.shape
        by_child = coarse.reshape(patches, -1, core.shape[1]) @ core.reshape(patches, core.shape[1], -1)
        stepped = self.steps[k][:, :, None] @ by_child.reshape(patches, slots, rank, -1, core.shape[3])
        return stepped.reshape(patches, slots, rank * self.family.digits, -1)

    def coarse(self, opened: Array, cores: Array) -> Array:
        """The next coarse-side sum, given the level's cores."""
        return cores.reshape(len(cores), -1, cores.shape[3]).mT[self.family.train] @ opened

    def fine(self, k: int, fine: Array, cores: Array) -> Array:
        """The fine-side sum before level k, from the one after it."""
        core = self.elements.cores[k]
        patches, slots = self.family.train.shape
        rank = cores.shape[1]
        by_digit = cores.reshape(len(cores), -1, cores.shape[3])[self.family.train] @ fine
        stepped = self.steps[k][:, :, None].mT @ by_digit.reshape(patches, slots, rank, -1, core.shape[3])
        summed = stepped.reshape(patches, -1, 4 * core.shape[3]) @ core.reshape(patches, core.shape[1], -1).mT
        return summed.reshape(patches, slots, rank, -1)

    def local(self, opened: Array, fine: Array) -> Array:
        """ℓ on the functions of the local problem: (trains, α, y, β)."""
        by_train = self.family.total(opened @ fine.mT)
        return by_train.reshape(len(by_train), -1, self.family.digits, fine.shape[2])
