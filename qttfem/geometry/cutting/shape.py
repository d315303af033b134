"""Cells, and what a patch of a given shape costs to solve."""

from collections.abc import Iterable, Iterator
from math import inf, log, pi

Cell = tuple[complex, ...]
"""The corners of a polygon, with its inside on the left."""
Edge = tuple[complex, complex]

MARGIN = 1e-4
"""Costs that differ by less than this are equal."""


def cost(patch: Cell) -> float:
    """Estimate the work that a patch adds to a solve: 1 for a square, and infinite unless it is convex.

    The ranks grow with the variation of det J, which is constant on a parallelogram. Angles far from 90°,
    above all obtuse ones, spoil both conditioning and accuracy. Length costs far less.
    """
    a, b, c, d = patch
    south, east, north, west = b - a, c - b, d - c, a - d
    turns = (
        west.conjugate() * south,
        south.conjugate() * east,
        east.conjugate() * north,
        north.conjugate() * west,
    )
    total, low, high = 1.0, inf, 0.0
    for turn in turns:
        determinant, size = turn.imag, abs(turn)
        if determinant <= 1e-8 * size:
            return inf
        total += (size / determinant - 1) * (0.8 if turn.real > 0 else 0.4)
        if determinant < low:
            low = determinant
        if determinant > high:
            high = determinant
    width, height = abs(south - north), abs(east - west)
    if low <= 1e-9 * (width + height):  # So thin that its corners would count as lying on its sides.
        return inf
    variation = log(high / low)
    if variation > 1e-5:
        total += 0.5 + 0.5 * variation**2
    return total + 0.05 * log(width / height) ** 2


def cross(a: complex, b: complex) -> float:
    """Return a × b, which is positive where b points to the left of a."""
    return a.real * b.imag - a.imag * b.real


def edges(cell: Cell) -> Iterator[Edge]:
    """Yield each side as (start, end)."""
    return zip(cell, cell[1:] + cell[:1], strict=True)


def corners(cell: Cell) -> Iterator[tuple[complex, complex, complex]]:
    """Yield each corner between its neighbours, as (before, corner, after)."""
    return zip(cell[-1:] + cell[:-1], cell, cell[1:] + cell[:1], strict=True)


def is_convex(cell: Cell, least: float = 1e-6) -> bool:
    """Tell whether the cell turns left at every corner, by an angle whose sine is over `least`."""
    return all(cross(b - a, c - b) > least * abs(b - a) * abs(c - b) for a, b, c in corners(cell))


def rounded(value: float) -> int:
    """Return a sort key that ignores round-off. The factor π keeps round numbers away from its steps."""
    return round(value * 1e4 * pi)


def position(point: complex) -> tuple[int, int]:
    """Return a sort key for points: left to right, then upwards."""
    return rounded(point.real), rounded(point.imag)


def outline_of(cells: Iterable[Cell]) -> Cell | None:
    """Return the boundary of the cells' union, or None unless it is one simple loop."""
    sides = dict.fromkeys(edge for cell in cells for edge in edges(cell))
    outer = [(start, end) for start, end in sides if (end, start) not in sides]
    following = dict(outer)
    if len(following) < len(outer):
        return None
    loop = [outer[0][0]]
    while following[loop[-1]] != loop[0]:
        loop.append(following[loop[-1]])
    return tuple(loop) if len(loop) == len(outer) else None
