"""Which trains hold the unknowns, and which patches see them.

There are three *families* of trains: one train for each patch's interior, one for each side, and a number for
each vertex. Sides and vertices where u = 0 have none. The trains of a family share their ranks, so that a
level's cores are one array (trains, r, n, r′) and each step serves all patches at once.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from qttfem.fem.multilevel.hats import BILINEAR, CORNERS, INTERIOR, SIDES, Hats, Move
from qttfem.geometry.plane import Indices
from qttfem.geometry.topology import Side, Topology
from qttfem.tt.linalg import Array

type Cores = list[Array]
"""One level's cores: an array (trains, r, n, r′) for each family."""


@dataclass(frozen=True, eq=False)
class Family:
    """Trains of one kind. A patch sees each through a *slot*: its interior, or one side or corner."""

    hats: tuple[Hats, ...]
    """For each slot that some patch uses."""
    places: Indices
    """(slots,): the number of that side or corner in a patch."""
    train: Indices
    """(patches, slots): the train in each slot, or −1."""
    flipped: NDArray[np.bool_]
    """(patches, slots): whether the train counts its nodes against the patch's direction."""

    @cached_property
    def count(self) -> int:
        return int(self.train.max()) + 1

    @cached_property
    def digits(self) -> int:
        return self.hats[0].to_bilinear.shape[2]

    @cached_property
    def carries(self) -> int:
        return len(self.hats[0].start) - BILINEAR

    @cached_property
    def start(self) -> Array:
        """(patches, slots, states). An empty slot starts at zero, so it never adds anything."""
        return np.array([hats.start for hats in self.hats]) * (self.train >= 0)[..., None]

    @cached_property
    def moves(self) -> list[tuple[int, Move]]:
        """Every step between carries, with its slot."""
        return [(slot, move) for slot, hats in enumerate(self.hats) for move in hats.moves]

    @cached_property
    def carried_digits(self) -> Indices:
        """(patches, slots, y): the train's digit that a carry reads where the patch reads y."""
        digits = np.arange(self.digits)
        return np.where(self.flipped[..., None], digits[::-1], digits)

    def steps(self, heights: Array) -> Array:
        """The hats' steps as (level, patch, slot, z, next state, state, y), for heights (levels, trains)."""
        states = BILINEAR + self.carries
        steps = np.zeros((len(heights), *self.train.shape, 4, states, states, self.digits))
        steps[..., :BILINEAR, :, :] = np.array([hats.to_bilinear for hats in self.hats]).transpose(
            0, 2, 4, 1, 3
        )
        steps[..., 1:] *= heights[:, self.train, None, None, None, None]
        patches = np.arange(len(self.train))
        for slot, (z, source, digit, target) in self.moves:
            steps[
                :, patches, slot, z, BILINEAR + target, BILINEAR + source, self.carried_digits[:, slot, digit]
            ] = 1
        return steps

    def reads(self, bilinear: int) -> list["Reads"]:
        """For each child, the pairs of a state and a digit from which any step starts."""
        return self._reads[bilinear]

    @cached_property
    def _reads(self) -> dict[int, list["Reads"]]:
        used = self.steps(np.ones((1, self.count)))[0].any(axis=(0, 1, 3))[:, BILINEAR:]
        return {bilinear: [_reads(bilinear, each) for each in used] for bilinear in (3, 4)}

    def total(self, by_slot: Array) -> Array:
        """Add up what the slots (patches, slots, …) give to each train (trains, …)."""
        if self.digits == 4:
            return by_slot[:, 0]
        return (self._incidence @ by_slot.reshape(self.train.size, -1)).reshape(
            self.count, *by_slot.shape[2:]
        )

    @cached_property
    def _incidence(self) -> Array | csr_array:
        trains = self.train.ravel()
        filled = np.flatnonzero(trains >= 0)
        incidence = csr_array((np.ones(len(filled)), (trains[filled], filled)), (self.count, len(trains)))
        return incidence.toarray() if self.count < 20 else incidence


class Reads(NamedTuple):
    """Pairs of a state and a digit."""

    pairs: tuple[Indices, Indices]
    groups: list[tuple[slice, slice, slice, tuple[int, int]]]
    """The same in blocks: some states, some digits, the block's place among the pairs, and its shape."""


def _reads(bilinear: int, by_carry: NDArray[np.bool_]) -> Reads:
    """Bilinear states read only the digit 0. The digits that a carry reads are evenly spaced."""
    pairs = [(state, 0) for state in range(bilinear)]
    groups = [(slice(bilinear), slice(1), slice(bilinear), (bilinear, 1))]
    for state, used in enumerate(by_carry, start=bilinear):
        if digits := np.flatnonzero(used).tolist():
            spaced = slice(digits[0], digits[-1] + 1, digits[1] - digits[0] if len(digits) > 1 else 1)
            groups.append(
                (
                    slice(state, state + 1),
                    spaced,
                    slice(len(pairs), len(pairs) + len(digits)),
                    (1, len(digits)),
                )
            )
            pairs += [(state, digit) for digit in digits]
    return Reads((np.array(pairs)[:, 0], np.array(pairs)[:, 1]), groups)


@dataclass(frozen=True, eq=False)
class Space:
    """The families that have any train, and the heights of their hats."""

    families: list[Family]
    heights: list[Array]
    """For each family (levels, trains). They are chosen to give each hat about unit energy."""

    @cached_property
    def starts(self) -> list[Array]:
        """For each family (patches, slots, states). A vertex's hat has its height from the start."""
        return [
            family.start * (1 if family.carries else heights[0, family.train, None])
            for family, heights in zip(self.families, self.heights, strict=True)
        ]

    @cached_property
    def steps(self) -> list[Array]:
        return [family.steps(heights) for family, heights in zip(self.families, self.heights, strict=True)]


def families(
    topology: Topology, zero_sides: Collection[Side], zero_vertices: Collection[int]
) -> list[Family]:
    """The interiors, then the sides and the vertices, if there are any beside those where u = 0."""
    patches = len(topology.vertex)
    side_train, flipped = np.full((patches, 4), -1), np.zeros((patches, 4), dtype=bool)
    count = 0
    for m, s in np.ndindex(patches, 4):
        if (m, s) not in zero_sides and side_train[m, s] < 0:
            # The train runs as this patch's side does: with i or j on sides 0 and 1, and against them after.
            side_train[m, s], flipped[m, s] = count, s >= 2
            if (m, s) in topology.neighbour:
                other = topology.neighbour[m, s]
                side_train[other], flipped[other] = count, other[1] < 2
            count += 1
    kept = ~np.isin(np.arange(topology.vertex.max() + 1), list(zero_vertices))
    vertex_train = np.where(kept, np.cumsum(kept) - 1, -1)[topology.vertex]
    return families_of(side_train, flipped, vertex_train)


def families_of(side_train: Indices, flipped: NDArray[np.bool_], vertex_train: Indices) -> list[Family]:
    """The families with these trains on each patch's four sides and corners. All three are (patches, 4)."""
    never = np.zeros_like(flipped)
    kinds = [
        ((INTERIOR,), np.arange(len(side_train))[:, None], never),
        (SIDES, side_train, flipped),
        (CORNERS, vertex_train, never),
    ]
    return [_family(*kind) for kind in kinds if (kind[1] >= 0).any()]


def _family(hats: Sequence[Hats], train: Indices, flipped: NDArray[np.bool_]) -> Family:
    used = np.flatnonzero((train >= 0).any(axis=0))
    return Family(tuple(hats[slot] for slot in used.tolist()), used, train[:, used], flipped[:, used])
