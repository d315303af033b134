"""Boundary values, as the surpluses of the sides and the values at the vertices that hold them."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from qttfem.geometry.topology import Side, Topology
from qttfem.tt.expansion import Expansion
from qttfem.tt.linalg import Array

DEEPEST = 60
_ZERO = Expansion.constant([0.0], 1)


class BoundaryValues:
    """The sides on which u is given. None stands for the value 0.

    A vertex takes the mean of its sides' ends. Where they differ by more than round-off, the values jump.
    If the problem is `shiftable`, an `offset` is taken off all values, so that a large one costs no digits.
    """

    def __init__(
        self, topology: Topology, values: Mapping[Side, Expansion | None], jumping: bool, shiftable: bool
    ) -> None:
        self.values = {side: value or _ZERO for side, value in values.items()}
        ends = {side: np.array(value.ends) for side, value in self.values.items()}
        all_ends = np.ravel(list(ends.values()))
        self.offset = float(np.clip(0, all_ends.min(), all_ends.max())) if shiftable and ends else 0.0
        ends = {side: pair - self.offset for side, pair in ends.items()}
        vertices = {(m, s): topology.vertex[m, [s, (s + 1) % 4]].tolist() for m, s in values}
        meeting = defaultdict(list)
        for side in values:
            for vertex, end in zip(vertices[side], ends[side], strict=True):
                meeting[vertex].append(end)
        self.at_vertices: dict[int, float] = {
            vertex: float(np.mean(each)) for vertex, each in meeting.items()
        }
        self.jumps = {
            side: jumping * (np.array([self.at_vertices[vertex] for vertex in vertices[side]]) - ends[side])
            for side in values
        }
        """What each side's two ends must move by to meet their vertices."""
        self.squares = {side: self._squares(side) for side in values}
        """The sum of the squared surpluses of each side's own values, level by level."""

    def is_straight(self, side: Side) -> bool:
        """Whether the values are linear along the side, so that it has no surplus."""
        return not (self.squares[side].any() or self.jumps[side].any())

    def _squares(self, side: Side) -> Array:
        if self.values[side].is_constant:
            return np.zeros(DEEPEST)
        _, surpluses = self.values[side].surpluses(DEEPEST)
        return np.array([2.0**k * (each @ each) for k, each in enumerate(surpluses)])

    def train(self, side: Side, heights: Array) -> list[Array]:
        """The cores (r, 2, r′) of a side's surpluses, over hats of these heights (levels,).

        A bond holds "no finer node", the cell at either end, and the bond of the values' expansion.
        """
        cores = []
        for piece, surpluses, height in zip(*self.values[side].surpluses(len(heights)), heights, strict=True):
            core = np.zeros((3 + len(piece), 2, 3 + piece.shape[2]))
            core[0, 0, 0] = core[1, 0, 1] = core[2, 1, 2] = 1
            core[3:, :, 3:] = piece
            core[1:, 1, 0] = np.concatenate([-self.jumps[side] / 2, surpluses]) / height
            cores.append(core)
        cores[0] = cores[0][1:].sum(axis=0, keepdims=True)
        cores[-1] = cores[-1][:, :, :1]
        return cores
