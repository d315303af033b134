"""How a level's cores carry the states of a cell to those of its four children: the matrices W_z.

W_z = Σ_y (the hats' step for z and y) ⊗ (the core's slice y). Its rows and columns number states in two ways:

- On the *coarse side* of a core, a state is (family, slot, automaton state, α), where α is the train's bond.
- On the *fine side*, all bilinear states are one and the same "no finer node", and come first. They are
  followed by (family, slot, carry, β) for β ≥ 1.

W_z is mostly zero, so it is kept as blocks. Each block has a leading axis for the patches.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from qttfem.fem.multilevel.hats import BILINEAR, RESTRICTIONS, Move
from qttfem.fem.multilevel.space import Cores, Family, Space
from qttfem.tt.linalg import Array


@dataclass(frozen=True)
class Numbering:
    """Where each state lies along an axis."""

    families: Sequence[Family]
    ranks: Sequence[int]
    bilinear: int
    """4, or 3 where the mean is of no use, as in a stiffness matrix."""
    fine: bool

    @cached_property
    def widths(self) -> list[int]:
        return [rank - self.fine for rank in self.ranks]

    @property
    def own_bilinear(self) -> int:
        """The bilinear states that each slot has for itself."""
        return 0 if self.fine else self.bilinear

    @cached_property
    def starts(self) -> list[int]:
        sizes = (
            len(family.hats) * (self.own_bilinear + family.carries) * width
            for family, width in zip(self.families, self.widths, strict=True)
        )
        return list(accumulate(sizes, initial=self.bilinear * self.fine))

    @property
    def size(self) -> int:
        return self.starts[-1]

    def of_family(self, f: int) -> slice:
        return slice(self.starts[f], self.starts[f + 1])

    def of_states(self, f: int, slot: int, first: int, count: int) -> slice:
        state = slot * (self.own_bilinear + self.families[f].carries) + first
        start = self.starts[f] + state * self.widths[f]
        return slice(start, start + count * self.widths[f])

    def of_carry(self, f: int, slot: int, carry: int) -> slice:
        return self.of_states(f, slot, self.own_bilinear + carry, 1)


class Block(NamedTuple):
    rows: slice
    columns: slice
    values: Array
    """(patches, 1, rows, columns). The second axis meets the ranks of the element matrices."""


@dataclass(frozen=True)
class Transfer:
    """The blocks of W_z for each child z. Within one child, no two blocks share a column."""

    rows: int
    columns: int
    blocks: list[list[Block]]

    def down(self, z: int, states: Array, out: Array) -> Array:
        """Set `out` (patches, κ, columns, m) to W_zᵀ·states, for states (patches, κ, rows, m)."""
        filled = 0
        for rows, columns, values in self.blocks[z]:
            if filled < columns.start:
                out[:, :, filled : columns.start] = 0
            np.matmul(values.mT, states[:, :, rows], out=out[:, :, columns])
            filled = columns.stop
        if filled < self.columns:
            out[:, :, filled:] = 0
        return out

    def add_up(self, z: int, states: Array, out: Array) -> Array:
        """Add W_z·states to `out` (patches, κ, rows, m), for states (patches, κ, columns, m)."""
        for rows, columns, values in self.blocks[z]:
            out[:, :, rows] += values @ states[:, :, columns]
        return out


def moves(families: Sequence[Family]) -> Iterator[tuple[int, int, Move]]:
    """Every step between carries, with its family and slot."""
    for f, family in enumerate(families):
        for slot, hats in enumerate(family.hats):
            for move in hats.moves:
                yield f, slot, move


@dataclass(frozen=True)
class Level:
    """Builds one level's transfers, for some of the patches."""

    space: Space
    k: int
    bilinear: int
    dtype: DTypeLike
    patches: slice

    def numbering(self, cores: Cores, axis: int, fine: bool) -> Numbering:
        return Numbering(self.space.families, [core.shape[axis] for core in cores], self.bilinear, fine)

    def coarse(self, cores: Cores) -> Transfer:
        """For cores with the coarse-side numbering on both sides."""
        rows, columns = self.numbering(cores, 1, fine=False), self.numbering(cores, 3, fine=False)
        blocks = self._carry_blocks(cores, rows, columns)
        for f, core in enumerate(cores):
            steps = self._bilinear_steps(f, core)  # patch, slot, z, state, g, α, β
            patches, slots, _, states, _, rank, _ = steps.shape
            steps = steps.swapaxes(4, 5).reshape(patches, slots, 4, states * rank, -1)
            for slot, z in np.ndindex(slots, 4):
                where = rows.of_states(f, slot, 0, states), columns.of_states(f, slot, 0, self.bilinear)
                blocks[z].append(Block(*where, steps[:, slot, z, None]))
        return Transfer(rows.size, columns.size, [sorted(each, key=_first_column) for each in blocks])

    def fine(self, cores: Cores, fine_rows: bool = True) -> Transfer:
        """For cores in the fine form. The first core, and one being solved for, have coarse-side rows."""
        rows, columns = self.numbering(cores, 1, fine_rows), self.numbering(cores, 3, fine=True)
        blocks = self._carry_blocks(cores, rows, columns)
        bilinear = np.empty(
            (len(self.space.families[0].train[self.patches]), 4, rows.size, self.bilinear), self.dtype
        )
        if fine_rows:
            bilinear[:, :, : self.bilinear] = RESTRICTIONS[:, -self.bilinear :, -self.bilinear :]
        for f, core in enumerate(cores):
            steps = self._bilinear_steps(f, core[..., :1])[..., 0]  # patch, slot, z, state, g, α
            if fine_rows:
                steps = steps[:, :, :, self.bilinear :, :, 1:]
            steps = steps.transpose(0, 2, 1, 3, 5, 4)
            bilinear[:, :, rows.of_family(f)].reshape(steps.shape)[...] = steps
        for z in range(4):
            blocks[z].append(Block(slice(None), slice(0, self.bilinear), bilinear[:, z, None]))
        return Transfer(rows.size, columns.size, [sorted(each, key=_first_column) for each in blocks])

    def step_table(self, f: int) -> Array:
        """The steps into bilinear states as (slot, z·state·g, y)."""
        unused = BILINEAR - self.bilinear
        table = self.space.families[f].to_bilinear[:, unused:, :, :, unused:].transpose(0, 2, 1, 4, 3)
        return table.reshape(len(table), -1, table.shape[-1]).astype(self.dtype)

    def heights(self, f: int) -> Array:
        """(patches, slots, y): the height of this level's hats, and 1 for the digit 0, which adds none."""
        family = self.space.families[f]
        train = family.train[self.patches]
        heights = np.ones((*train.shape, family.digits), self.dtype)
        heights[:, :, 1:] = self.space.scales[f][self.k, train, None]
        return heights

    def _bilinear_steps(self, f: int, core: Array) -> Array:
        seen = core.astype(self.dtype)[self.space.families[f].train[self.patches]].swapaxes(2, 3)
        patches, slots, digits, rank, next_rank = seen.shape
        scaled = (seen * self.heights(f)[..., None, None]).reshape(patches, slots, digits, -1)
        return (self.step_table(f) @ scaled).reshape(patches, slots, 4, -1, self.bilinear, rank, next_rank)

    def _carry_blocks(self, cores: Cores, rows: Numbering, columns: Numbering) -> list[list[Block]]:
        seen = [
            core[:, rows.fine :, :, columns.fine :].astype(self.dtype)[
                family.train[self.patches, :, None], :, family.carried_digits[self.patches]
            ]
            for family, core in zip(self.space.families, cores, strict=True)
        ]  # patch, slot, y, α, β
        blocks: list[list[Block]] = [[], [], [], []]
        for f, slot, move in moves(self.space.families):
            if columns.widths[f]:
                where = rows.of_carry(f, slot, move.source), columns.of_carry(f, slot, move.target)
                blocks[move.child].append(Block(*where, seen[f][:, slot, move.digit, None]))
        return blocks


def _first_column(block: Block) -> int:
    return int(block.columns.start)
