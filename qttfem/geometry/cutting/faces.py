"""The cells into which straight cuts divide a polygon."""

import numpy as np
import shapely

from qttfem.geometry.arcs import as_pairs
from qttfem.geometry.cutting.shape import Cell, Edge, edges, is_convex, position
from qttfem.geometry.topology import number_vertices

SAME_POINT = 1e-7


def linestrings(segments: list[Edge]) -> np.ndarray:
    """Return the segments as shapely's lines."""
    return np.asarray(shapely.linestrings(np.array(segments, dtype=complex).view(float).reshape(-1, 2, 2)))


def faces(boundary: list[Edge], inner: list[Edge], cuts: list[Edge]) -> list[Cell]:
    """Return the cells between inner lines and cuts, or none unless all are convex.

    Crossings that nearly coincide are made one.
    """
    lines = linestrings(cuts)
    if shapely.STRtree(lines).query(lines, "crosses").shape[1] > 4 * len(boundary + inner) + 40:
        return []
    network = shapely.union_all(linestrings(boundary + inner + cuts))
    polygons = shapely.orient_polygons(shapely.get_parts(shapely.polygonize([network])))
    loops = [shapely.get_coordinates(face.exterior)[:-1] for face in polygons]
    known = as_pairs([start for start, _ in boundary] + [point for edge in inner for point in edge])
    # The known points come first, so that they stay put.
    points, vertex = number_vertices(np.concatenate([known, *loops]), SAME_POINT)
    welded = iter(points.view(complex)[vertex[len(known) :], 0].tolist())
    outside = {(end, start) for start, end in boundary}
    cells = []
    for loop in loops:
        cell = tuple(dict.fromkeys(next(welded) for _ in loop))
        if len(cell) > 2 and outside.isdisjoint(edges(cell)):
            first = cell.index(min(cell, key=position))
            cells.append(cell[first:] + cell[:first])
    sides = [edge for cell in cells for edge in edges(cell)]
    unshared = set(sides) - {(end, start) for start, end in sides}
    if not set(inner) <= set(sides):
        return []
    if len(set(sides)) < len(sides) or unshared != set(boundary) or not all(map(is_convex, cells)):
        return []
    return sorted(cells, key=lambda cell: position(sum(cell) / len(cell)))
