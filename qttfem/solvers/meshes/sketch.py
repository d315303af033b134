"""A problem as one would draw it for a mesh generator: its boundary and interfaces, without our patches."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.exponents import exponents
from qttfem.solvers.meshes.labels import NONE, Labels

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain

WIDEST_ARC = math.radians(100)


@dataclass(frozen=True)
class Curve:
    """A line or an arc between two points of a sketch. Pairs are for its left and its right."""

    start: int
    end: int
    bulge: float
    materials: tuple[int, int]
    """NONE outside the domain."""
    conditions: tuple[int, int]
    """NONE on an interface, and outside. A slit has two."""


@dataclass(frozen=True)
class Sketch:
    points: np.ndarray
    """(n,), complex. A slit is drawn once, so no two coincide."""
    exponents: np.ndarray
    """(n,): u may behave like r^λ at a point. Infinite where a curve merely goes on."""
    curves: list[Curve]

    @property
    def has_slits(self) -> bool:
        return any(NONE not in curve.conditions for curve in self.curves)


def draw(problem: Domain, labels: Labels) -> Sketch:
    """Join the patches' sides into the longest lines, and find the points where u may be singular."""
    points = _vertices(problem)
    round_off = 32 * np.spacing(np.abs(points).max())
    curves, corners = _joined(list(_sides(problem, labels)), points, round_off)
    found = exponents(problem, corners)

    ends = np.array(sorted({vertex for curve in curves for vertex in (curve.start, curve.end)}))
    twin = [ends[np.argmax(np.abs(points[ends] - points[vertex]) <= round_off)] for vertex in ends]
    kept, place = np.unique(twin, return_inverse=True)
    least = np.full(len(kept), np.inf)
    np.minimum.at(least, place, [found.get(vertex, np.inf) for vertex in ends])
    number = dict(zip(ends.tolist(), place.tolist(), strict=True))
    curves = [replace(curve, start=number[curve.start], end=number[curve.end]) for curve in curves]
    return _with_short_arcs(Sketch(points[kept], least, _faces_paired(curves, points[kept], round_off)))


def boundary_sides(problem: Domain, labels: Labels) -> Sketch:
    """The patches' own sides on the boundary, in the order of `labels.of_side`, with no singular point."""
    points, sides = _vertices(problem), [side for side in _sides(problem, labels) if NONE in side.materials]
    return Sketch(points, np.full(len(points), np.inf), sides)


def _vertices(problem: Domain) -> np.ndarray:
    points = np.zeros(problem.topology.vertex.max() + 1, complex)
    points[problem.topology.vertex] = arcs.as_complex(problem.patches)
    return points


def _sides(problem: Domain, labels: Labels) -> Iterator[Curve]:
    """The sides on the boundary, and those between two materials with the later material on the right."""
    for m, vertices in enumerate(problem.topology.vertex.tolist()):
        for s in range(4):
            across = problem.topology.neighbour.get((m, s))
            materials = labels.of_patch[m], labels.of_patch[across[0]] if across else NONE
            if not across or materials[0] < materials[1]:
                conditions = labels.of_side.get((m, s), NONE), NONE
                yield Curve(vertices[s], vertices[(s + 1) % 4], problem.bulges[m, s], materials, conditions)


def _joined(sides: list[Curve], points: np.ndarray, round_off: float) -> tuple[list[Curve], set[int]]:
    """The sides with straight runs made one line, and the vertices at which a curve does not just go on."""
    arriving, leaving = defaultdict(list), defaultdict(list)
    for side in sides:
        arriving[side.end].append(side)
        leaving[side.start].append(side)
    corners = {
        vertex
        for vertex in {*arriving, *leaving}
        if (len(arriving[vertex]), len(leaving[vertex])) != (1, 1)
        or not _goes_on(arriving[vertex][0], leaving[vertex][0], points, round_off)
    }
    curves = []
    for side in sides:
        if side.bulge or side.start in corners:
            while not side.bulge and side.end not in corners:
                side = replace(side, end=leaving[side.end][0].end)
            curves.append(side)
    return curves, corners


def _goes_on(first: Curve, second: Curve, points: np.ndarray, round_off: float) -> bool:
    """Whether two sides in a row have the same labels, and lie on one line or one circle."""
    before, after = (points[side.end] - points[side.start] for side in (first, second))
    bend_before, bend_after = arcs.half_angle(first.bulge), arcs.half_angle(second.bulge)
    kink = cmath.phase(after / before) - bend_before - bend_after
    return (
        (first.materials, first.conditions) == (second.materials, second.conditions)
        and abs(kink) <= round_off / min(abs(before), abs(after)) + (1e-10 if first.bulge else 0)
        and math.isclose(math.sin(bend_before) / abs(before), math.sin(bend_after) / abs(after))
    )


def _faces_paired(curves: Iterable[Curve], points: np.ndarray, round_off: float) -> list[Curve]:
    """Make one curve of a slit's two faces, after cutting each wherever the other has a point."""
    paired: dict[tuple[int, int, float], Curve] = {}
    for curve in curves:
        chord = points[curve.end] - points[curve.start]
        local = (points - points[curve.start]) / chord
        margin = round_off / abs(chord)
        on_it = (np.abs(local.imag) <= margin) & (np.abs(local.real - 0.5) < 0.5 - margin) & (not curve.bulge)
        stops = sorted(np.flatnonzero(on_it).tolist(), key=lambda point: local[point].real)
        for start, end in pairwise([curve.start, *stops, curve.end]):
            piece, bulge = replace(curve, start=start, end=end), round(curve.bulge, 9)
            if face := paired.pop((end, start, -bulge), None):
                materials = piece.materials[0], face.materials[0]
                piece = replace(
                    piece, materials=materials, conditions=(piece.conditions[0], face.conditions[0])
                )
            paired[start, end, bulge] = piece
    return list(paired.values())


def _with_short_arcs(sketch: Sketch) -> Sketch:
    """Mesh generators take only arcs well below a half circle."""
    points, curves = list(sketch.points), []
    for curve in sketch.curves:
        count = max(1, math.ceil(2 * abs(arcs.half_angle(curve.bulge)) / WIDEST_ARC))
        stops = [curve.start, *range(len(points), len(points) + count - 1), curve.end]
        ends = points[curve.start], points[curve.end]
        points += [arcs.along(*ends, curve.bulge, step / count) for step in range(1, count)]
        bulge = float(arcs.part(curve.bulge, 1 / count))
        curves += [replace(curve, start=start, end=end, bulge=bulge) for start, end in pairwise(stops)]
    smooth = np.full(len(points) - len(sketch.points), np.inf)
    return Sketch(np.array(points), np.concatenate([sketch.exponents, smooth]), curves)
