"""Joining lines that touch or cross into a network, in which curves meet only at their ends."""

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.arcs import as_complex, as_pairs
from qttfem.geometry.contacts import Nearness
from qttfem.geometry.curves import Curve
from qttfem.geometry.topology import number_vertices

Stroke = list[Curve]
"""The curves of one ring, slit or region."""

CROSSINGS = 10_000


def join(strokes: list[Stroke], marks: list[complex], tolerance: float) -> tuple[list[Stroke], list[complex]]:
    """Split the strokes where they meet and at the marks. Return them, and the marks as the network has them.

    A point that was written with six digits still meets its line: it moves onto the earliest stroke nearby.
    Where strokes run together, their pieces are equal, or each other's reverse.
    """
    curves = [curve for stroke in strokes for curve in stroke]
    ends = [point for curve in curves for point in curve[:2]]
    extent = float(np.ptp(as_pairs([curve.start for curve in strokes[0]]), axis=0).max())
    reach = max(tolerance, min(1e-6 * extent, 1e-3 * min(curve.length for curve in curves)))
    nearness = Nearness(curves, reach)
    given = [*ends, *marks, *_crossings(nearness)]
    distinct, number = number_vertices(as_pairs(given), reach)
    points = as_complex(distinct).tolist()
    first_use = np.unique(number, return_index=True)[1]
    # In reverse, so that the earliest curve has the last word. Curve c has the given points 2c and 2c + 1.
    for p, c in reversed(nearness.incidences(points)):
        if 2 * c + 1 < first_use[p] and curves[c].distance(points[p]) > tolerance:
            points[p] = curves[c].nearest(points[p])
    moved = [
        Curve(points[number[2 * c]], points[number[2 * c + 1]], curve.bulge) for c, curve in enumerate(curves)
    ]
    proper = [curve for curve in moved if curve.start != curve.end]
    pieces = dict(zip(proper, Nearness(proper, 2 * reach).split(points), strict=True))
    known: dict[tuple[complex, complex], list[Curve]] = {}
    remaining = iter(moved)
    joined = [
        [_first_like(piece, known, 2 * reach) for _ in stroke for piece in pieces.get(next(remaining), ())]
        for stroke in strokes
    ]
    return joined, [points[k] for k in number[len(ends) : len(ends) + len(marks)]]


def _crossings(nearness: Nearness) -> list[complex]:
    found = []
    for first, second, point in nearness.contacts():
        if point not in (*nearness.curves[first][:2], *nearness.curves[second][:2]):
            found.append(point)
            if len(found) > CROSSINGS:
                raise InputError(f"slits and regions cross more often than the limit of {CROSSINGS:,} times")
    return found


def _first_like(piece: Curve, known: dict[tuple[complex, complex], list[Curve]], reach: float) -> Curve:
    """Return the first piece that was seen to run the same course, which may be this one."""
    for other in known.setdefault((piece.start, piece.end), []):
        if abs(other.at(0.5) - piece.at(0.5)) <= reach:
            return other
    known[piece.start, piece.end].append(piece)
    known.setdefault((piece.end, piece.start), []).append(piece.reverse())
    return piece
