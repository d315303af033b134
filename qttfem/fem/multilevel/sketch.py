"""Random test functions on the fine side, through which a sweep sees the residual on all finer levels.

A level's slices are Q·E_y, where Q is a random rotation and the E_y multiply by the quaternions 1, i, j, k.
Every combination Σ c_y·E_y is |c| times a rotation. So a residual that is a product over the levels, such as
a smooth one or one at a single node, keeps its norm exactly at any depth, and any other keeps it on average.
With Gaussian cores the norm would drift by a random factor on every level.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from qttfem.fem.multilevel.space import Family
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.tt.linalg import Array

GUIDING = {4: 8, 2: 4, 1: 0}
"""How many test functions guide a sweep, by a family's number of digits."""
MEASURING = {4: 24, 2: 12, 1: 0}
"""And how many measure the residual for the error estimate. The more, the less that norm scatters."""

_I = np.array([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]])
_J = np.array([[0, 0, -1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, -1, 0, 0]])
_QUATERNIONS = np.array([np.eye(4), _I, _J, _I @ _J])


def sketch(families: Sequence[Family], d: int, ranks: Mapping[int, int], seed: int) -> Surpluses:
    """Trains in the fine form. All of one family are the same."""
    levels = []
    for k in range(d):
        cores = [
            _core(family.digits, ranks[family.digits], k, seed)[:, :, : 1 if k == d - 1 else None]
            for family in families
        ]
        levels.append([core[None].repeat(f.count, axis=0) for f, core in zip(families, cores, strict=True)])
    return levels


@lru_cache(maxsize=1000)
def _core(digits: int, rank: int, k: int, seed: int) -> Array:
    core = np.zeros((1 + rank, digits, 1 + rank))
    core[0, 0, 0] = 1
    if rank:
        random = np.random.default_rng([digits, k, seed])
        rotation = np.linalg.qr(random.standard_normal((rank, rank)))[0]
        slices = (rotation.reshape(rank, -1, 4) @ _QUATERNIONS[:digits, None]).reshape(digits, rank, rank)
        ending = random.standard_normal(rank)
        core[1:, :, 1:] = slices.swapaxes(0, 1)
        core[1:, 1:, 0] = (slices[1:] @ ending).T / np.linalg.norm(ending)
    return core
