"""The hierarchical hats of a patch, as automata that read a cell's digits and a node's digits together.

Digits come coarsest first: z for the cell and y for the node. A node's last nonzero digit gives its level,
and its hat is bilinear on every cell of that level and below. While reading, the automaton is in one of

- four *bilinear states*, once the node's level is passed: the hat's mean on the cell, its differences along i
  and along j, and its twist;
- a *carry*, before that: the node lies in the cell at some offset from the cell being read.

A hat reaches no further than the cells that touch its node, so few offsets can occur.
"""

from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from qttfem.tt.linalg import Array

type Offset = tuple[int, int]

CHILDREN: tuple[Offset, ...] = ((0, 0), (1, 0), (0, 1), (1, 1))
"""The children of a cell by their digit z = i + 2·j, and likewise its corners."""
BILINEAR = 4
STATES = np.array([[0.25, 0.25, 0.25, 0.25], [-0.5, 0.5, -0.5, 0.5], [-0.5, -0.5, 0.5, 0.5], [1, -1, -1, 1]])
"""From a bilinear function's corner values to its states."""


def shapes(s: Array, t: Array) -> Array:
    """What each bilinear state adds to the value at (s, t) in the unit cell: shape (…, 4)."""
    return np.stack([np.ones_like(s), s - 0.5, t - 0.5, (s - 0.5) * (t - 0.5)], axis=-1)


def slopes(s: Array, t: Array) -> Array:
    """What each adds to the gradient: shape (…, 2, 4)."""
    zero, one = np.zeros_like(s), np.ones_like(s)
    return np.stack([np.stack([zero, one, zero, t - 0.5], -1), np.stack([zero, zero, one, s - 0.5], -1)], -2)


def _restriction(child: Offset) -> Array:
    """From a bilinear function's states on a cell (rows) to those on one child (columns)."""
    s, t = ((np.array(child) + np.array(CHILDREN)) / 2).T
    return (STATES @ shapes(s, t)).T


RESTRICTIONS = np.array([_restriction(child) for child in CHILDREN])


class Move(NamedTuple):
    """In child `child`, the node digit `digit` leads from carry `source` to carry `target`."""

    child: int
    source: int
    digit: int
    target: int


@dataclass(frozen=True, eq=False)
class Hats:
    """The automaton for one kind of node. Its states are the bilinear ones, followed by the carries."""

    start: Array
    """(states,): where it is before any digit."""
    to_bilinear: Array
    """(states, z, y, 4): the steps that end in a bilinear state."""
    moves: tuple[Move, ...]
    """The steps between carries, in the order of their targets. No two have the same child and target."""


class _Nodes(NamedTuple):
    """A set of nodes: its carries, the first of which is the start, each digit's place, and a sign."""

    offsets: tuple[Offset, ...]
    places: dict[int, Offset]
    sign: int = 1


def _hats(node_sets: list[_Nodes], digits: int) -> Hats:
    carries = [(index, offset) for index, nodes in enumerate(node_sets) for offset in nodes.offsets]
    start = np.zeros(BILINEAR + len(carries))
    to_bilinear = np.zeros((len(start), 4, digits, BILINEAR))
    to_bilinear[:BILINEAR, :, 0] = RESTRICTIONS.swapaxes(0, 1)
    moves = []
    for carry, (index, offset) in enumerate(carries):
        nodes = node_sets[index]
        start[BILINEAR + carry] = nodes.sign * (offset == nodes.offsets[0])
        for z, child in enumerate(CHILDREN):
            for y, place in nodes.places.items():
                i, j = (2 * offset[axis] + place[axis] - child[axis] for axis in (0, 1))
                if (index, (i, j)) in carries:
                    moves.append(Move(z, carry, y, carries.index((index, (i, j)))))
                if y and (i, j) in CHILDREN:  # The node is on this level, at a corner of the child.
                    to_bilinear[BILINEAR + carry, z, y] = STATES[:, CHILDREN.index((i, j))]
    return Hats(start, to_bilinear, tuple(sorted(moves, key=attrgetter("target"))))


_ALONG_I, _ALONG_J = {0: (0, 0), 1: (1, 0)}, {0: (0, 0), 1: (0, 1)}

INTERIOR = _hats(
    [
        _Nodes(((0, 0), (1, 0), (0, 1)), dict(enumerate(CHILDREN))),
        # A train's nodes with i = 0 or j = 0 lie on the patch's sides, so their hats are taken away again.
        _Nodes(((0, 0),), {0: (0, 0), 2: (0, 1)}, sign=-1),
        _Nodes(((0, 0),), _ALONG_I, sign=-1),
    ],
    digits=4,
)
ADDING_CARRIES = 3
"""The interior's carries after these take hats away."""
SIDES = tuple(
    _hats([_Nodes((offset,), places)], digits=2)
    for offset, places in (((0, 0), _ALONG_I), ((1, 0), _ALONG_J), ((0, 1), _ALONG_I), ((0, 0), _ALONG_J))
)
"""For each side of a patch, with its nodes counted towards growing i or j."""
CORNERS = tuple(Hats(STATES[:, z], _hats([], digits=1).to_bilinear, ()) for z in (0, 1, 3, 2))
"""For each corner of a patch, counter-clockwise."""
