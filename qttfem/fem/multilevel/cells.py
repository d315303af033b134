"""Trains that give each finest cell of each patch a small array: its element matrix, or its element load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from qttfem.fem.multilevel.hats import CHILDREN, shapes, slopes
from qttfem.geometry.plane import Indices
from qttfem.tt.expansion import Expansion
from qttfem.tt.linalg import Array

# Three Gauss points integrate a product of two bilinear functions exactly against quadratic data. The data's
# higher moments are orthogonal to such a product, so nothing is lost to quadrature.
_NODES, _WEIGHTS = legendre.leggauss(3)
_POINTS = (_NODES + 1) / 2
_WEIGHED = legendre.legvander(_NODES, 2) * np.sqrt([1, 3, 5]) * _WEIGHTS[:, None] / 2
"""(point, moment): turns Legendre moments into values at the points, times their weights."""
_S, _T = np.meshgrid(_POINTS, _POINTS, indexing="ij")
_SYMMETRIC = np.array([[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]])
_AROUND = (0, 1, 3, 2, 0)
"""The children at a patch's corners, counter-clockwise."""

# From the moments (component, in s, in t) of the data to the integrals over a unit cell.
STIFFNESS = np.einsum("si,tj,cab,stag,stbh->cijgh", _WEIGHED, _WEIGHED, _SYMMETRIC, *[slopes(_S, _T)] * 2)
MASS = np.einsum("si,tj,stg,sth->ijgh", _WEIGHED, _WEIGHED, *[shapes(_S, _T)] * 2)[None]
LOAD = np.einsum("si,tj,stg->ijg", _WEIGHED, _WEIGHED, shapes(_S, _T))[None]


def _on_side(side: int) -> Array:
    start, end = (np.array(CHILDREN[z]) for z in _AROUND[side : side + 2])
    return shapes(*(start + _POINTS[:, None] * (end - start)).T)


SIDE_MASS = [np.einsum("si,sg,sh->igh", _WEIGHED, _on_side(s), _on_side(s))[None] for s in range(4)]
SIDE_LOAD = [np.einsum("si,sg->ig", _WEIGHED, _on_side(s))[None] for s in range(4)]


@dataclass(frozen=True)
class CellTrain:
    """Cores (patches, κ, 4, κ′), coarsest first, and the arrays (patches, κ, …) that the last bond weighs."""

    cores: list[Array]
    last: Array

    @property
    def ranks(self) -> list[int]:
        return [core.shape[1] for core in self.cores] + [self.last.shape[1]]

    def cut(self, ranks: Indices) -> "CellTrain":
        """Only the leading `ranks` (bonds, patches) indices. A patch with fewer than others gets zeros."""
        kept = [np.arange(by_patch.max()) < by_patch[:, None] for by_patch in ranks]
        cores = [
            core[:, : rows.shape[1], :, : columns.shape[1]] * rows[:, :, None, None] * columns[:, None, None]
            for core, (rows, columns) in zip(self.cores, pairwise(kept), strict=True)
        ]
        return CellTrain(cores, self.last[:, : kept[-1].shape[1]] * kept[-1][:, :, None, None])


def over_cells(data: Sequence[Expansion | None], d: int, integrals: Array) -> CellTrain:
    """The `integrals` of each patch's data, on cells scaled to the unit square. None stands for zero."""
    return _gathered(data, d, integrals, 3, lambda core: core)


def along_side(data: Sequence[Expansion | None], d: int, integrals: Array, side: int) -> CellTrain:
    """The same for data along one side of each patch. The cells off that side get nothing."""

    def spread(core: Array) -> Array:
        children = np.zeros((len(core), 4, core.shape[2]))
        children[:, _AROUND[side : side + 2]] = core
        return children

    return _gathered(data, d, integrals, 2, spread)


def _gathered(
    data: Sequence[Expansion | None], d: int, integrals: Array, axes: int, spread: Callable[[Array], Array]
) -> CellTrain:
    moments = {m: each.moments(d, 2) for m, each in enumerate(data) if each is not None}
    ranks = [1] + [max(cores[k].shape[2] for cores, _ in moments.values()) for k in range(d)]
    train = CellTrain(
        [np.zeros((len(data), ranks[k], 4, ranks[k + 1])) for k in range(d)],
        np.zeros((len(data), ranks[d], *integrals.shape[axes:])),
    )
    for m, (cores, last) in moments.items():
        for padded, core in zip(train.cores, cores, strict=True):
            padded[m, : len(core), :, : core.shape[2]] = spread(core)
        train.last[m, : len(last)] = np.tensordot(last, integrals, axes)
    return train


def total(trains: Sequence[CellTrain]) -> CellTrain:
    """The sum. Each bond lists the first train's indices first."""
    if len(trains) == 1:
        return trains[0]
    cores = []
    for parts in zip(*(train.cores for train in trains), strict=True):
        core = np.zeros((len(parts[0]), sum(p.shape[1] for p in parts), 4, sum(p.shape[3] for p in parts)))
        row = column = 0
        for part in parts:
            core[:, row : row + part.shape[1], :, column : column + part.shape[3]] = part
            row, column = row + part.shape[1], column + part.shape[3]
        cores.append(core)
    cores[0] = cores[0].sum(axis=1, keepdims=True)
    return CellTrain(cores, np.concatenate([train.last for train in trains], axis=1))
