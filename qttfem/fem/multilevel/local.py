"""The operator of one level's local problem, whose unknowns are that level's cores of all trains at once.

For cores X it gives Σ_z Σ_κ L[κ]·W_z(X)·R[z, κ], read off at the places where W_z holds the cores' entries.
"""

import numpy as np

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.system import System
from qttfem.fem.multilevel.transfer import Numbering, moves
from qttfem.tt.linalg import Array


class Operator:
    """a(u, v) for u on the fine-side basis `trial` and v on `test`, whose ranks are given."""

    def __init__(
        self, system: System, k: int, coarse: Array, fine: Array, cores: Cores, test_ranks: list[int]
    ) -> None:
        self.system, self.families = system, system.space.families
        level = system.level(k)
        self.rows, self.trial = level.numbering(cores, 1, fine=False), level.numbering(cores, 3, fine=True)
        self.test = Numbering(self.families, test_ranks, system.bilinear, fine=True)
        self.tables = [level.step_table(f) for f in range(len(cores))]
        self.heights = [level.heights(f)[..., None] for f in range(len(cores))]
        self.coarse, self.fine = coarse, grams.for_children(system, k, fine, slice(None))
        self.moves: list[list[tuple[int, int, int, slice, slice, slice]]] = [[], [], [], []]
        for f, slot, (z, source, digit, target) in moves(self.families):
            places = [numbering.of_carry(f, slot, target) for numbering in (self.trial, self.test)]
            self.moves[z].append((f, slot, digit, self.rows.of_carry(f, slot, source), places[0], places[1]))

    def __call__(self, cores: Cores, rank: int | None = None) -> Cores:
        """The product, with only the leading `rank` indices κ if that is given."""
        system = self.system
        size = max(float(np.abs(core).max()) for core in cores) or 1.0  # Single precision has a short range.
        cores = [(core / size).astype(system.dtype) for core in cores]
        steps = self._bilinear_steps(cores)
        details = [
            core[family.train[..., None], :, family.carried_digits, 1:]
            for family, core in zip(self.families, cores, strict=True)
        ]
        steps_out = np.empty((system.patches, 4, self.rows.size, system.bilinear), system.dtype)
        details_out = [
            np.zeros((*each.shape[:4], width), system.dtype)
            for each, width in zip(details, self.test.widths, strict=True)
        ]

        def multiply(batch: slice) -> None:
            coarse, bilinear = self.coarse[batch, :rank], system.bilinear
            count, kept, states, _ = coarse.shape
            on_steps = steps[batch, None] @ coarse
            half = np.empty((count, kept, self.trial.size, states), system.dtype)
            stacked = half.reshape(count, -1, states).mT
            for z in range(4):
                half[:, :, :bilinear] = on_steps[:, :, z * bilinear : (z + 1) * bilinear]
                filled = bilinear
                for f, slot, digit, source, target, _ in self.moves[z]:
                    half[:, :, filled : target.start] = 0
                    detail = details[f][batch, slot, digit, None]
                    np.matmul(detail.mT, coarse[:, :, source], out=half[:, :, target])
                    filled = target.stop
                half[:, :, filled:] = 0
                fine = self.fine[batch, z, :rank].reshape(count, -1, self.test.size)
                np.matmul(stacked, fine[:, :, :bilinear], out=steps_out[batch, z])
                for f, slot, digit, source, _, target in self.moves[z]:
                    details_out[f][batch, slot, digit] += stacked[:, source] @ fine[:, :, target]

        system.each(multiply, system.batches(self.coarse[0, :rank].size))
        return [size * self._collected(f, steps_out, each) for f, each in enumerate(details_out)]

    def _bilinear_steps(self, cores: Cores) -> Array:
        """The bilinear columns of all four W_z, transposed: (patch, z·g, coarse-side state)."""
        steps = np.empty((self.system.patches, 4 * self.system.bilinear, self.rows.size), self.system.dtype)
        for f, (family, core) in enumerate(zip(self.families, cores, strict=True)):
            patches, slots = family.train.shape
            product = self.tables[f] @ (self.heights[f] * core[family.train, :, :, 0].mT)
            product = product.reshape(patches, slots, 4, -1, self.system.bilinear, core.shape[1])
            product = product.transpose(0, 2, 4, 1, 3, 5)
            steps[:, :, self.rows.of_family(f)].reshape(product.shape)[...] = product
        return steps

    def _collected(self, f: int, steps: Array, details: Array) -> Array:
        """The transpose of the way from one family's cores to W_z."""
        family = self.families[f]
        patches, slots, digits, rank, width = details.shape
        steps = steps[:, :, self.rows.of_family(f)].reshape(patches, 4, slots, -1, rank, self.system.bilinear)
        steps = steps.transpose(0, 2, 1, 3, 5, 4).reshape(patches, slots, -1, rank)
        by_slot = np.empty((patches, slots, rank, digits, 1 + width))
        by_slot[..., 0] = (self.heights[f] * (self.tables[f].mT @ steps)).mT
        by_slot[..., 1:] = np.where(
            family.flipped[..., None, None, None], details[:, :, ::-1], details
        ).swapaxes(2, 3)
        return family.total(by_slot)
