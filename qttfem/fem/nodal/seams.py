"""Operators that act on the copies of shared and boundary nodes, as sums of rank-one side and vertex maps."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from qttfem.geometry.topology import Topology
from qttfem.tt import grid
from qttfem.tt.train import Train, add


class Seam(NamedTuple):
    """A side or a vertex: the patches that hold a copy of it, and whether u = 0 there."""

    patches: list[int]
    pinned: bool


Rule = Callable[[Seam], tuple[float, float]]
"""(a, b), for the operator that gives each copy a·(its own value) + b·(the sum over all copies)."""

Place = tuple[str, int]
"""("side", s) or ("corner", c) of a patch."""


class Link(NamedTuple):
    """One rank-one term weight·lift·trace, from `place` on patch `column` to patch `row`."""

    row: int
    column: int
    weight: float
    lift: Train
    place: Place


def deviation(seam: Seam, scale: float = 1.0) -> tuple[float, float]:
    """The rule of scale·C: each copy less the mean of the copies, or less zero where it is pinned."""
    return scale, 0.0 if seam.pinned else -scale / len(seam.patches)


@cache
def lift(d: int, place: Place, reverse: bool = False) -> Train:
    """Ψᵀ or ψᵀ. With `reverse`, a side's nodes come in the order of the patch across it."""
    kind, index = place
    return (grid.side_map(d, index, reverse) if kind == "side" else grid.vertex_map(d, index)).T


def links(topology: Topology, d: int, rule: Rule) -> Iterator[Link]:
    """The operator of `rule`: terms for the sides, then for the vertices, to correct what the sides left."""
    left_by_sides: dict[tuple[int, ...], float] = defaultdict(float)
    for m, s in np.ndindex(topology.vertex.shape):
        copies = [(m, s), *([topology.neighbour[m, s]] if (m, s) in topology.neighbour else [])]
        own, shared = rule(Seam([p for p, _ in copies], pinned=len(copies) == 1))
        for p, t in copies:
            weight = own * (p == m) + shared
            if weight:
                yield Link(m, p, weight, lift(d, ("side", s), reverse=p != m), ("side", t))
            for end in (0, 1):
                left_by_sides[m, (s + end) % 4, p, (t + (end if p == m else 1 - end)) % 4] += weight
    for vertex in np.unique(topology.vertex):
        copies = [(m, c) for m, c in np.argwhere(topology.vertex == vertex).tolist()]
        own, shared = rule(Seam([m for m, _ in copies], vertex in topology.boundary_vertices))
        for m, c in copies:
            for p, e in copies:
                if weight := own * (p == m) + shared - left_by_sides[m, c, p, e]:
                    yield Link(m, p, weight, lift(d, ("corner", c)), ("corner", e))


def traces(train: Train, eps: float) -> dict[Place, Train]:
    """Ψ·train and ψ·train of a vector or a stiffness matrix. Few ranks are left, so what follows is cheap."""
    found = {}
    for s in range(4):
        side = grid.on_side(train, s)
        found["side", s] = side.pruned().round_sparse(eps) if side.is_matrix else side.round(eps)
        found["corner", s] = grid.at_corner(train, s)
    return found


@cache
def plain_traces(d: int) -> dict[Place, Train]:
    """Ψ and ψ themselves."""
    return {place: lift(d, place).T for place in product(("side", "corner"), range(4))}


def terms(
    topology: Topology, rule: Rule, operands: list[dict[Place, Train]]
) -> dict[tuple[int, int], list[Train]]:
    """The terms of each block (m, p) of the operator of `rule` times a block-diagonal matrix or a vector."""
    found = defaultdict(list)
    for link in links(topology, len(operands[0]["side", 0]), rule):
        found[link.row, link.column].append(link.weight * (link.lift @ operands[link.column][link.place]))
    return found


def applied(topology: Topology, rule: Rule, operands: list[dict[Place, Train]]) -> list[Train]:
    """The operator of `rule` times the vector with the traces `operands`. Not rounded."""
    rows: dict[int, list[Train]] = defaultdict(list)
    for (m, _), block in terms(topology, rule, operands).items():
        rows[m] += block
    return [add(rows[m]) for m in range(len(operands))]
