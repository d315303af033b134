"""The operator of one level's local problem, whose unknowns are that level's cores of all trains at once.

For cores X it gives Σ_z Σ_κ L[κ]·W_z(X)·R[z, κ], read off at the places where W_z holds the cores' entries.
"""

from typing import NamedTuple

import numpy as np

from qttfem.fem.multilevel import grams
from qttfem.fem.multilevel.numbering import Numbering
from qttfem.fem.multilevel.space import Cores
from qttfem.fem.multilevel.sums import CoarseSide, FineSide
from qttfem.fem.multilevel.system import System
from qttfem.tt.linalg import Array


class _Move(NamedTuple):
    family: int
    slot: int
    digit: int
    source: slice
    trial: slice
    test: slice
    """The places of its target among the fine-side states."""


class Operator:
    """a(u, v), for u on its own fine-side basis and v on the test functions of `fine`."""

    def __init__(self, system: System, coarse: CoarseSide, fine: FineSide, cores: Cores) -> None:
        self.system, self.level, self.families = system, system.level(coarse.k), system.space.families
        self.rows, self.trial = (
            self.level.numbering(cores, 1, fine=False),
            self.level.numbering(cores, 3, fine=True),
        )
        self.test = Numbering(self.families, fine.ranks, system.bilinear, fine=True)
        self.tables = [self.level.to_bilinear(f) for f in range(len(cores))]
        self.coarse, self.fine = coarse.gram, grams.for_children(system, coarse.k, fine.gram, slice(None))
        self.moves: list[list[_Move]] = [[], [], [], []]
        for f, family in enumerate(self.families):
            rows, trial, test = (each.of_carry[f] for each in (self.rows, self.trial, self.test))
            for slot, (z, source, digit, target) in family.moves:
                self.moves[z].append(
                    _Move(f, slot, digit, rows[slot][source], trial[slot][target], test[slot][target])
                )

    def __call__(self, cores: Cores, rough: bool = False) -> Cores:
        """The product, or a `rough` one with only the leading indices κ."""
        most = self.system.leading[self.level.k] if rough else self.coarse.shape[1]
        system, level, bilinear = self.system, self.level, self.system.bilinear
        size = max(float(np.abs(core).max()) for core in cores) or 1.0  # Single precision has a short range.
        cores = [(core / size).astype(system.dtype) for core in cores]
        steps = np.empty((system.patches, 1, 4 * bilinear, self.rows.size), system.dtype)
        for f, core in enumerate(cores):
            part = level.bilinear_columns(f, self.tables[f], core)
            steps[..., self.rows.of_family[f]].reshape(part.shape)[...] = part
        details = [level.details(f, core).mT for f, core in enumerate(cores)]
        steps_out = np.empty((system.patches, 4, bilinear, self.rows.size), system.dtype)
        widths = zip(self.families, self.test.widths, self.rows.widths, strict=True)
        details_out = [np.zeros((*f.train.shape, f.digits, *shape), system.dtype) for f, *shape in widths]

        def multiply(batch: slice) -> None:
            rank = min(most, system.rank(level.k, batch))
            coarse = self.coarse[batch, :rank]
            on_steps = steps[batch] @ coarse
            half = np.empty((len(coarse), rank, self.trial.size, self.rows.size), system.dtype)
            stacked = half.reshape(len(coarse), -1, self.rows.size)
            for z, moves in enumerate(self.moves):
                half[:, :, :bilinear] = on_steps[:, :, z * bilinear : (z + 1) * bilinear]
                filled = bilinear
                for f, slot, digit, source, target, _ in moves:
                    if filled < target.start:
                        half[:, :, filled : target.start] = 0
                    np.matmul(details[f][batch, :, slot, digit], coarse[:, :, source], out=half[:, :, target])
                    filled = target.stop
                half[:, :, filled:] = 0
                fine = self.fine[batch, z, :rank].reshape(*stacked.shape[:2], -1).mT
                np.matmul(fine[:, :bilinear], stacked, out=steps_out[batch, z])
                for f, slot, digit, source, _, target in moves:
                    details_out[f][batch, slot, digit] += fine[:, target] @ stacked[:, :, source]

        system.each(multiply, system.batches(most * self.rows.size**2))
        return [size * self._collected(f, steps_out, each) for f, each in enumerate(details_out)]

    def _collected(self, f: int, steps: Array, details: Array) -> Array:
        """The transpose of the way from one family's cores to W_z."""
        family = self.families[f]
        patches, slots, digits, width, rank = details.shape
        steps = steps[..., self.rows.of_family[f]].reshape(
            patches, -1, slots, family.carries + self.level.bilinear, rank
        )
        by_slot = np.empty((patches, slots, rank, digits, 1 + width))
        by_slot[..., 0] = steps.swapaxes(1, 2).reshape(patches, slots, -1, rank).mT @ self.tables[f]
        if digits == 2:
            details = np.where(family.flipped[..., None, None, None], details[:, :, ::-1], details)
        by_slot[..., 1:] = details.transpose(0, 1, 4, 2, 3)
        return family.total(by_slot)
