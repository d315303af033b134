"""Random test functions on the fine side, through which a sweep sees the residual on all finer levels.

A level's slices are Q·E_y, where Q is a random rotation and the E_y multiply by the quaternions 1, i, j, k.
Every combination Σ c_y·E_y is |c| times a rotation. So a residual that is a product over the levels, such as
a smooth one or one at a single node, keeps its norm exactly at any depth, and any other keeps it on average.
With Gaussian cores the norm would drift by a random factor on every level.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from qttfem.fem.multilevel.space import Family
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.tt.linalg import Array

RANKS = {4: 8, 2: 4, 1: 0}
"""The number of test functions, by a family's number of digits."""

_I = np.array([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]])
_J = np.array([[0, 0, -1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, -1, 0, 0]])
_QUATERNIONS = np.array([np.eye(4), _I, _J, _I @ _J])


def sketch(families: Sequence[Family], d: int, seed: int) -> Surpluses:
    """Trains in the fine form. All of one family are the same."""
    levels = []
    for k in range(d):
        cores = [_core(family.digits, k, seed)[:, :, : 1 if k == d - 1 else None] for family in families]
        levels.append([np.broadcast_to(c, (f.count, *c.shape)) for f, c in zip(families, cores, strict=True)])
    return levels


@cache
def _core(digits: int, k: int, seed: int) -> Array:
    rank = RANKS[digits]
    core = np.zeros((1 + rank, digits, 1 + rank))
    core[0, 0, 0] = 1
    if rank:
        random = np.random.default_rng([digits, k, seed])
        rotation = np.linalg.qr(random.standard_normal((rank, rank)))[0]
        slices = np.array([rotation @ np.kron(unit, np.eye(rank // 4)) for unit in _QUATERNIONS[:digits]])
        ending = random.standard_normal(rank)
        core[1:, :, 1:] = slices.swapaxes(0, 1)
        core[1:, 1:, 0] = (slices[1:] @ ending).T / np.linalg.norm(ending)
    return core
