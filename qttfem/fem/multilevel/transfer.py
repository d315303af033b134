"""How a level's cores carry the states of a cell to those of its four children.

For child z that is the matrix W_z = Σ_y (the hats' step for z and y) ⊗ (the core's slice y).
It is never formed. Every array starts with an axis for the patches, and then one that meets the element
matrices' bond κ.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from qttfem.fem.multilevel.hats import BILINEAR, RESTRICTIONS
from qttfem.fem.multilevel.numbering import Numbering
from qttfem.fem.multilevel.space import Cores, Space
from qttfem.tt.linalg import Array


@dataclass(frozen=True)
class Level:
    """What the transfers of level k share."""

    space: Space
    k: int
    bilinear: int
    dtype: DTypeLike

    def numbering(self, cores: Cores, axis: int, fine: bool) -> Numbering:
        return Numbering(self.space.families, [core.shape[axis] for core in cores], self.bilinear, fine)

    def steps(self, f: int) -> Array:
        """The hats' steps, with their heights: (patch, slot, z, next state, state, y)."""
        unused = BILINEAR - self.bilinear
        return self.space.steps[f][self.k, :, :, :, unused:, unused:].astype(self.dtype)

    def to_bilinear(self, f: int) -> Array:
        """Those into bilinear states: (patch, slot, z·next state·state, y)."""
        unused = BILINEAR - self.bilinear
        steps = self.space.steps[f][self.k, :, :, :, unused:BILINEAR, unused:].astype(self.dtype)
        return steps.reshape(*steps.shape[:2], -1, steps.shape[-1])

    def bilinear_columns(self, f: int, table: Array, core: Array) -> Array:
        """One family's part of the bilinear columns of W_z: (patch, z, column, slot, state, α)."""
        train = self.space.families[f].train
        product = table @ core[train, :, :, 0].mT
        return product.reshape(*train.shape, 4, self.bilinear, -1, core.shape[1]).transpose(0, 2, 3, 1, 4, 5)

    def details(self, f: int, core: Array) -> Array:
        """What a carry reads of a core on the fine side: (patch, 1, slot, y, α, β)."""
        family = self.space.families[f]
        return core[family.train[:, None, :, None], :, family.carried_digits[:, None], 1:]


class CoarseTransfer:
    """W_z between two coarse-side numberings. The cores are applied first, and then the hats' steps."""

    def __init__(self, level: Level, cores: Cores) -> None:
        self.families = level.space.families
        self.rows, self.columns = level.numbering(cores, 1, fine=False), level.numbering(cores, 3, fine=False)
        self.slices, self.steps, self.reads = [], [], []
        for f, (family, core) in enumerate(zip(self.families, cores, strict=True)):
            self.slices.append(core.astype(level.dtype).transpose(0, 2, 3, 1)[family.train][:, None, :, None])
            steps, reads = level.steps(f), family.reads(level.bilinear)
            self.reads.append(reads)
            self.steps.append([steps[:, None, :, z][..., *each.pairs] for z, each in enumerate(reads)])

    def down(self, z: int, batch: slice, states: Array, out: Array) -> Array:
        """Set `out` (patches, κ, columns, m) to W_zᵀ·states, for states (patches, κ, rows, m)."""
        m = states.shape[3]
        for f, family in enumerate(self.families):
            lead, reads = (*states.shape[:2], len(family.hats)), self.reads[f][z]
            sources = states[:, :, self.rows.of_family[f]].reshape(*lead, -1, 1, self.rows.widths[f], m)
            products = np.empty((*lead, len(reads.pairs[0]), self.columns.widths[f], m), out.dtype)
            for source, digits, place, shape in reads.groups:
                product = products[:, :, :, place].reshape(*lead, *shape, -1, m)
                np.matmul(self.slices[f][batch, ..., digits, :, :], sources[:, :, :, source], out=product)
            products = products.reshape(*products.shape[:4], -1)
            targets = out[:, :, self.columns.of_family[f]].reshape(*lead, -1, products.shape[4])
            np.matmul(self.steps[f][z][batch], products, out=targets)
        return out


class _Block(NamedTuple):
    rows: slice
    columns: slice
    values: Array


class FineTransfer:
    """W_z for cores in the fine form: a few full columns for the bilinear states, and a block for each move.

    The rows are numbered as on the fine side too, except for the `first` core of the trains.
    """

    def __init__(self, level: Level, cores: Cores, first: bool = False) -> None:
        self.bilinear = bilinear = level.bilinear
        self.rows, self.columns = level.numbering(cores, 1, not first), level.numbering(cores, 3, fine=True)
        cores = [core[:, 0 if first else 1 :].astype(level.dtype) for core in cores]
        self.to_bilinear = np.empty((len(cores[0]), 1, 4, bilinear, self.rows.size), level.dtype)
        """(patch, 1, z, column, row)."""
        if not first:
            self.to_bilinear[..., :bilinear] = RESTRICTIONS[:, -bilinear:, -bilinear:].mT
        self.blocks: list[list[_Block]] = [[], [], [], []]
        for f, (family, core) in enumerate(zip(level.space.families, cores, strict=True)):
            if not core.size:
                continue
            part = level.bilinear_columns(f, level.to_bilinear(f), core)[..., 0 if first else bilinear :, :]
            self.to_bilinear[:, 0, :, :, self.rows.of_family[f]].reshape(part.shape)[...] = part
            details, sources, targets = (
                level.details(f, core),
                self.rows.of_carry[f],
                self.columns.of_carry[f],
            )
            for slot, (z, source, digit, target) in family.moves:
                self.blocks[z].append(
                    _Block(sources[slot][source], targets[slot][target], details[:, :, slot, digit])
                )

    def up(self, z: int, batch: slice, states: Array, out: Array | None = None) -> Array:
        """W_z·states (patches, κ, rows, m), for states (patches, κ, columns, m). It is added to any `out`."""
        product = self.to_bilinear[batch, :, z].mT @ states[:, :, : self.bilinear]
        out = product if out is None else np.add(out, product, out=out)
        for rows, columns, values in self.blocks[z]:
            out[:, :, rows] += values[batch] @ states[:, :, columns]
        return out

    def down(self, z: int, patch: int, states: Array) -> Array:
        """W_zᵀ·states for one patch, with states (rows, m)."""
        out = np.zeros((self.columns.size, states.shape[1]))
        out[: self.bilinear] = self.to_bilinear[patch, 0, z] @ states
        for rows, columns, values in self.blocks[z]:
            out[columns] = values[patch, 0].T @ states[rows]
        return out
