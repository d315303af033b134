"""Finding the features that samples miss, by following the boxes that may hide one down the levels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.field import Field, Indices, magnitude
from qttfem.tt.expansion.fitting import WORST_POINT
from qttfem.tt.linalg import Array

_BEAMS = (48, 2048)
"""So many boxes are followed at first, and again if those few led nowhere. Over 16 cells get more."""
_UNSURE = 5
"""On the last levels, round-off would end a seam or make a feature of it."""


def subdivided(origins: Array, level: int) -> Array:
    """The origins of cells' children, which are of `level`, parent by parent in the order of the digits."""
    n = origins.shape[1]
    return (origins[:, None] + 2.0**-level * legendre.corners(n)).reshape(-1, n)


def thinned(
    groups: Indices, weights: Array, heights: Array, beam: int, random: np.random.Generator
) -> tuple[Indices, Array]:
    """Draw about `beam` boxes, and give them new weights without bias.

    Half are shared evenly among the groups, and half by what the groups may hide. One is drawn from each
    stretch of the boxes' order, which is the z-order, so that no part of a feature dies out by chance.
    """
    order = np.argsort(groups, kind="stable")
    _, starts, counts = np.unique(groups[order], return_index=True, return_counts=True)
    masses = np.add.reduceat((weights * np.clip(heights, 1e-150, 1e100))[order], starts)
    quotas = np.maximum(6, beam / 2 * (1 / len(counts) + masses / masses.sum())).repeat(counts)
    shares = weights[order] / np.add.reduceat(weights[order], starts).repeat(counts)
    chances = np.where(counts.repeat(counts) <= quotas, 1, np.minimum(quotas * shares, 1))
    ends = np.cumsum(chances * (chances < 1))
    draws = np.arange(int(ends[-1]) + 1) + random.random(int(ends[-1]) + 1)
    hits = np.diff(draws.searchsorted(ends), prepend=0) + (chances == 1)
    return order[hits > 0], (weights[order] * hits / chances)[hits > 0]


class Findings(NamedTuple):
    """For each cell: whether a feature was found, where, and else the mean error that one could cause."""

    found: np.ndarray
    points: Array
    doubt: Array


def search(
    field: Field,
    origins: Array,
    level: int,
    expected: Callable[[Indices, Array], Array],
    allowed: Array,
    random: np.random.Generator,
) -> Findings:
    """Look in cells for a point where the field differs from `expected(cells, local coordinates)`.

    A cell is cleared when none of its boxes may hide anything. It is also cleared when its boxes lead down
    to the last level and show nothing: they follow a seam, such as a branch cut that cancels. If boxes had
    to be left out and the others came to nothing, a doubt remains.
    """
    findings = Findings(np.zeros(len(origins), dtype=bool), origins.copy(), np.zeros(len(origins)))
    cells = np.arange(len(origins))
    for beam in _BEAMS:
        findings.doubt[cells] = 0
        beam = max(beam, beam // 16 * min(len(cells), 64))
        largest = WORST_POINT * allowed
        boxes, owners, weights = origins[cells], cells, np.ones(len(cells))
        for depth in range(level + 1, field.depth + 1 - _UNSURE):
            boxes, owners = subdivided(boxes, depth), owners.repeat(2**field.n)
            weights = weights.repeat(2**field.n) / 2**field.n
            heights, kinds = field.hidden_in(boxes, depth)
            points = field.inside(boxes, depth, random.random((len(boxes), 1, field.n)))[:, 0]
            misses = magnitude(field(points) - expected(owners, (points - origins[owners]) * 2.0**level))
            np.maximum.at(largest, owners, misses)
            best = misses == largest[owners]
            findings.found[owners[best]], findings.points[owners[best]] = True, points[best]

            # The foot of a peak would not tell it from another, so the search goes on some way up.
            plain = findings.found[owners] & (
                largest[owners] > np.minimum(heights / 8, 1e6 * allowed[owners])
            )
            wild = np.flatnonzero((heights > WORST_POINT * allowed[owners]) & ~plain)
            if not len(wild):
                break
            left_out = np.zeros(len(boxes))
            left_out[wild] = weights[wild] * np.minimum(heights[wild], 1e100)
            groups = kinds[wild] * len(origins) + owners[wild]
            drawn, weights = thinned(groups, weights[wild], heights[wild], beam, random)
            left_out[wild[drawn]] = 0
            np.add.at(findings.doubt, owners, left_out)
            boxes, owners = boxes[wild[drawn]], owners[wild[drawn]]
        else:
            findings.doubt[owners] = 0
        findings.doubt[findings.found | (findings.doubt <= allowed)] = 0
        cells = np.flatnonzero(findings.doubt)
        if not len(cells):
            break
    return findings
