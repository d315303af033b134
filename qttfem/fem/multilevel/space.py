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

from qttfem.fem.multilevel.hats import CORNERS, INTERIOR, SIDES, Hats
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

    @property
    def digits(self) -> int:
        return self.to_bilinear.shape[3]

    @property
    def carries(self) -> int:
        return self.to_bilinear.shape[1] - 4

    @cached_property
    def start(self) -> Array:
        """(patches, slots, states). An empty slot starts at zero, so it never adds anything."""
        return np.array([hats.start for hats in self.hats]) * (self.train >= 0)[..., None]

    @cached_property
    def to_bilinear(self) -> Array:
        """(slots, states, z, y, 4)."""
        return np.array([hats.to_bilinear for hats in self.hats])

    @cached_property
    def carried_digits(self) -> Indices:
        """(patches, slots, y): the train's digit that a carry reads where the patch reads y."""
        digits = np.arange(self.digits)
        return np.where(self.flipped[..., None], digits[::-1], digits)

    def total(self, by_slot: Array) -> Array:
        """Add up what the slots (patches, slots, …) give to each train (trains, …)."""
        by_train = np.zeros((self.count, *by_slot.shape[2:]))
        np.add.at(by_train, self.train, by_slot)
        return by_train


class Space(NamedTuple):
    """The families that have any train, and the hats' scales."""

    families: list[Family]
    scales: list[Array]
    """For each family (levels, trains): the height of a hat, chosen to give it unit energy."""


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
    return Family(tuple(hats[slot] for slot in used), used, train[:, used], flipped[:, used])
