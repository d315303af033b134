"""A start for AMEn on a grid of 2^d nodes a side, from the solution on 2^(d − 1)."""

from functools import cache

import numpy as np

from qttfem.tt.grid import shift
from qttfem.tt.products import interfaces, step
from qttfem.tt.train import Train, add
from qttfem.tt.zorder import arange, identity, ones, zkron


def refined(coarse: Train, centre: int) -> Train:
    """`coarse` interpolated to the next grid, within the span of its own cores and a new one at `centre`.

    The solution looks alike on every grid, both within a few nodes and across the whole patch. So the fine
    cores serve the new grid's fine scales, its grid-scale oscillations included, and the coarse cores its
    coarse scales. Interpolation alone would lose the first.
    """
    *outer, bond = coarse.orthogonalised(centre).cores[: centre + 1]
    coarser = coarse.orthogonalised(centre - 1).cores[centre:]
    test = Train([*outer, np.zeros((len(bond), 4, len(coarser[0]))), *coarser])
    trial, matrix = Train([np.ones((1, 1, 1)), *coarse.cores]), interpolation(len(test))
    left = interfaces(outer, matrix, trial)[-1]
    right = interfaces(test.mirrored().cores[: len(coarser)], matrix.mirrored(), trial.mirrored())[-1]
    core = step(left, matrix.cores[centre], trial.cores[centre]) @ right.T
    return Train([*outer, core.reshape(test.cores[centre].shape), *coarser])


@cache
def interpolation(d: int) -> Train:
    """Bilinear interpolation from level d − 1 to level d. The first core has modes (4, 1).

    The grids are not nested. With h = 1/(2^d − 1), the fine node 2a lies a·h before the coarse node a, and
    the fine node 2a + 1 lies ½ − (a + ½)·h after it, in units of the coarse spacing.
    """
    h, same, forward = 1 / (2**d - 1), identity(d - 1, 2), shift(d - 1, 1)
    before = h * arange(d - 1)
    after = (1 - h) / 2 * ones(d - 1) - before
    parts = same + before.diag() @ (forward.T - same), same + after.diag() @ (forward - same)
    line = add([Train([np.eye(2)[k].reshape(1, 2, 1, 1), *part.cores]) for k, part in enumerate(parts)])
    line = line.round(1e-14)
    return zkron(line, line)
