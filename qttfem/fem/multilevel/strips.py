"""Where to cut long patches, as a grid of long cells makes the hierarchical basis ill-conditioned.

A cut runs on through the patches beside it, and together they make a *strip*. Lengths are measured in the
metric of a⁻¹, in which the coefficient is the identity.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points
from qttfem.problem.domain import Domain
from qttfem.problem.equation import Material
from qttfem.problem.formula import Formula

PIECE = 4.0
"""The length of a piece, in widths."""
ENDS = (2.5, 10.0)
"""Distances from either end, in widths. Beyond the last, what an end disturbs has died out."""
MOST_PIECES, MOST_IN_ALL = 32, 160
"""Of one patch, and of all long patches together. Past them the pieces get longer."""


class Cuts(NamedTuple):
    lines: Points
    """From 0 to 1."""
    calm_middle: bool = False
    """Whether u is the same all along the middle piece, which may then be of any length."""


def planned_cuts(domain: Domain, least_aspect: float) -> list[list[Cuts]]:
    """Each patch's cuts in s and in t. A strip is cut if all its patches have at least this aspect ratio."""
    links = [(2 * m + s % 2, 2 * p + t % 2) for (m, s), (p, t) in domain.topology.neighbour.items()]
    aspects = _aspects(domain).ravel()
    strip = components(links, len(aspects))
    most = min(MOST_PIECES, MOST_IN_ALL // max(1, int((aspects >= least_aspect).sum())))
    by_strip = []
    for number in range(strip.max() + 1):
        members = np.flatnonzero(strip == number)
        aspect, whole_aspect = float(aspects[members].min()), 1 / float((1 / aspects[members]).sum())
        if aspect < least_aspect:
            by_strip.append(Cuts(np.array([0.0, 1.0])))
        elif whole_aspect >= 3 * ENDS[-1] and _is_calm(domain, members):
            by_strip.append(Cuts(_lines(whole_aspect, 1), calm_middle=True))
        else:
            by_strip.append(Cuts(_lines(aspect, max(1, min(math.ceil(aspect / PIECE), most)))))
    return [[by_strip[number] for number in pair] for pair in strip.reshape(-1, 2)]


def squeezed(piece: PatchMap, material: Material, axis: int) -> tuple[PatchMap, Material]:
    """A square piece of denser material, with the same energy for any u that is constant along `axis`."""
    corners = piece.position(*np.array([[0.0, 1, 1, 0], [0, 0, 1, 1]]))
    along = corners[1 + 2 * axis] - corners[0]
    length = np.hypot(*along)
    frame = np.array([along, along[::-1] * [-1, 1]]) / length
    local = (corners - corners[0]) @ frame.T
    aspect = float(length / np.ptp(local[:, 1]))
    a11, a12, a22, reaction, source = (
        float(each(*corners[0])) for each in (*material.coefficient, material.reaction, material.source)
    )
    mixed, across = (frame @ [[a11, a12], [a12, a22]] @ frame[1]).tolist()
    # u does not feel the entry along the strip, so that is chosen to suit the square.
    coefficient = (
        Formula(aspect * across + mixed**2 / (aspect * across)),
        Formula(mixed),
        Formula(aspect * across),
    )
    denser = Material(coefficient, Formula(aspect * reaction), Formula(aspect * source))
    return PatchMap(local / [aspect, 1], np.zeros(4)), denser


def components(links: list[tuple[int, int]], count: int) -> Indices:
    """For each of `count` things, the number of the group that these links join it to."""
    first, second = np.array(links, dtype=np.intp).reshape(-1, 2).T
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)


def _lines(aspect: float, count: int) -> Points:
    """`count` equal pieces, of which the outer ones are cut again near the ends if they are long."""
    near_start = np.array([end / aspect for end in ENDS if 3 * end <= aspect / count])
    return np.sort(np.concatenate([np.linspace(0, 1, count + 1), near_start, 1 - near_start]))


def _aspects(domain: Domain) -> Points:
    """(patches, 2): the length along s over that along t, and its inverse."""
    aspects = np.empty((len(domain.patches), 2))
    middle = np.array([0.5])
    for m, (patch, material) in enumerate(zip(domain.maps, domain.materials, strict=True)):
        a11, a12, a22 = (entry(*patch.position(middle, middle).T)[0] for entry in material.coefficient)
        metric = np.array([[a22, -a12], [-a12, a11]]) / (a11 + a22)
        along_s, along_t = (tangent[0] @ metric @ tangent[0] for tangent in patch.tangents(middle, middle))
        aspects[m] = np.sqrt(np.nan_to_num([along_s / along_t, along_t / along_s], nan=1))
    return aspects


def _is_calm(domain: Domain, members: Indices) -> bool:
    """Whether a strip has one material and constant data, between parallel lines of which one holds u."""
    is_held = False
    for m, axis in (divmod(member, 2) for member in members.tolist()):
        material, long_sides = domain.materials[m], [axis, axis + 2]
        conditions = [domain.conditions[m, side] for side in long_sides if (m, side) in domain.conditions]
        formulas = [*material.coefficient, material.reaction, material.source]
        formulas += [formula for each in conditions for formula in (each.value, each.flux, each.transfer)]
        if any(formula is not None and formula.constant is None for formula in formulas):
            return False
        if domain.bulges[m].any() or not _has_even_width(domain.patches[m], axis):
            return False
        is_held |= any(each.value is not None for each in conditions)
    return is_held and len({domain.materials[m] for m in members // 2}) == 1


def _has_even_width(corners: Points, axis: int) -> bool:
    start, end, *opposite = np.roll(corners, -axis, axis=0)
    normal = (end - start)[::-1] * [1, -1]
    first, second = (float((corner - start) @ normal) for corner in opposite)
    return math.isclose(first, second, rel_tol=1e-8)
