"""The paper's maps of a 2^d × 2^d grid: shifts W and V, masks X, sides Ψ and vertices ψ.

Corners 0…3 lie at (i, j) = (0, 0), (1, 0), (1, 1), (0, 1), counter-clockwise. Side s runs from corner s to
corner s + 1: bottom, right, top, left.
"""

from collections.abc import Collection
from functools import cache, reduce

import numpy as np

from qttfem.tt.train import Train, absorb, add
from qttfem.tt.zorder import ones, zkron

CORNER_DIGIT = (0, 1, 3, 2)

# W adds c to the element's index e digit by digit. Its states are: no carry; a carry, which must not outlive
# the last core; and a term that subtracts the padding element from W₀ = I.
SHIFT_STEP = np.zeros((3, 2, 2, 3))  # state, digit of e, digit of the node, next state
SHIFT_STEP[0, :, :, 0] = np.eye(2)
SHIFT_STEP[1, 0, 1, 0] = SHIFT_STEP[1, 1, 0, 1] = SHIFT_STEP[2, 1, 1, 2] = 1
SHIFT_ACCEPT = np.array([1.0, 0, 1])


def shifts(d: int) -> Train:
    """W₀ and W₁ in one train of rank 3, whose first core, of modes (2, 1), chooses between them.

    W_c[e, p] = 1 if node p = e + c. The row of the padding element e = 2^d − 1 is empty.
    """
    start = np.array([[1, 0, -1], [0, 1, 0]]).reshape(1, 2, 1, 3)
    return Train([start, *[SHIFT_STEP] * (d - 1), SHIFT_STEP @ SHIFT_ACCEPT[:, None]])


def shift(d: int, c: int) -> Train:
    """W_c, of shape 2^d × 2^d."""
    choice, first, *rest = shifts(d).cores
    return Train([absorb(choice[:, c, 0], first), *rest])


@cache
def corner_shifts(d: int) -> Train:
    """The four V = W ⊘ W in one train. Its first core, of modes (4, 1), takes the corner as c_i + 2·c_j."""
    return zkron(shifts(d), shifts(d))


def mask(d: int, sides: Collection[int], corners: Collection[int] = ()) -> Train:
    """Zero on the given sides and corners and one elsewhere: X ⊘ X, less the corners on none of the sides."""

    def interval(first: int, last: int) -> Train:
        ends = [Train.product([-np.eye(2)[end]] + [np.eye(2)[end]] * (d - 1)) for end in (0, 1)]
        return add([ones(d), *(end for end, side in zip(ends, (first, last), strict=True) if side in sides)])

    alone = [c for c in corners if c not in sides and (c - 1) % 4 not in sides]
    pins = [-1.0 * corner(d, c) for c in alone]
    return add([zkron(interval(3, 1), interval(0, 2)), *pins])


def side_map(d: int, side: int, reverse: bool = False) -> Train:
    """Ψ, of shape 2^d × 4^d: a side's nodes, counter-clockwise. With `reverse` it is S·Ψ."""
    ends = [CORNER_DIGIT[side], CORNER_DIGIT[(side + 1) % 4]]
    return Train.product([np.eye(4)[ends[::-1] if reverse else ends]] * d)


def on_side(train: Train, side: int) -> Train:
    """Ψ·train, by picking rows."""
    return Train(core[:, [CORNER_DIGIT[side], CORNER_DIGIT[(side + 1) % 4]]] for core in train.cores)


def at_corner(train: Train, c: int) -> Train:
    """ψ·train at rank one, for a vector or for a matrix that couples only the nodes of one element."""
    z, (first, *rest) = CORNER_DIGIT[c], train.cores
    # The corner's element lies within the first digit, so all its nodes have the other digits z.
    digits, unit = ((z, z), np.eye(4)[[z]]) if train.is_matrix else ((z,), np.ones(1))
    row = reduce(np.matmul, (core[:, *digits] for core in rest), first[0, z : z + 1])
    return Train.product([row[..., 0], *[unit] * len(rest)])


def corner(d: int, c: int) -> Train:
    """The unit vector of the node at corner c."""
    return Train.product([np.eye(4)[CORNER_DIGIT[c]]] * d)


def vertex_map(d: int, c: int) -> Train:
    """ψ, of shape 1 × 4^d: the node at corner c."""
    return Train.product([np.eye(4)[[CORNER_DIGIT[c]]]] * d)
