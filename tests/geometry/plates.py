"""Seeded domains with arcs, regions and slits, each with its area from elementary formulas."""

import numpy as np
import shapely
from geometry.shapes import random_outline, rectangle


def disc(x, y, radius):
    return {"centre": [x, y], "radius": radius}


def through(x, y):
    return {"through": [x, y]}


def rounded(vertices, radii):
    """Return a counter-clockwise polygon with its corners filleted, and its area."""
    points = np.array(vertices, dtype=float) @ [1, 1j]
    ring, area = [], shapely.Polygon(vertices).area
    for before, corner, after, radius in zip(
        np.roll(points, 1), points, np.roll(points, -1), radii, strict=True
    ):
        if not radius:
            ring.append([corner.real, corner.imag])
            continue
        back, forward = (before - corner) / abs(before - corner), (after - corner) / abs(after - corner)
        turn = np.angle(-forward / back)
        reach = radius * np.tan(abs(turn) / 2)
        middle = corner + (back + forward) / abs(back + forward) * radius * (1 / np.cos(turn / 2) - 1)
        start, end = corner + reach * back, corner + reach * forward
        ring += [[start.real, start.imag], through(middle.real, middle.imag), [end.real, end.imag]]
        area -= np.sign(turn) * radius * (reach - radius * abs(turn) / 2)
    return ring, area


def random_plate(seed):
    """Return the keys of a plate with fillets and round holes, and its area."""
    rng = np.random.default_rng(seed)
    width, height = rng.uniform(3, 7), rng.uniform(3, 4)
    corners = [
        rectangle(0, 0, width, height),
        [(0, 0), (width, 0), (width, 1.5), (1.5, 1.5), (1.5, height), (0, height)],
        [(0, 0), (width, 0), (width - 1, height), (0.5, height - 0.5)],
    ][seed % 3]
    radii = rng.uniform(0.05, 0.7, len(corners)) * (rng.random(len(corners)) < 0.4)
    vertices, area = rounded(corners, radii)
    free, holes = shapely.Polygon(corners).buffer(-0.7).buffer(0.69), []
    for x, y in rng.random((rng.integers(1, 5), 2)) * [width, height]:
        room = free.boundary.distance(shapely.Point(x, y))
        if free.contains(shapely.Point(x, y)) and room > 0.1:
            radius = room * rng.uniform(0.05, 0.95)
            holes.append(disc(x, y, radius))
            free = free.difference(shapely.Point(x, y).buffer(radius))
            area -= np.pi * radius**2
    return {"vertices": vertices, "holes": holes}, area


def random_regions(seed):
    """Return the keys of a polygon whose regions are parts of Voronoi cells, and those parts."""
    rng = np.random.default_rng(seed)
    vertices, holes = random_outline(seed) if seed % 2 else (rectangle(0, 0, 2, 1), [])
    polygon = shapely.Polygon(vertices, holes)
    sites = rng.uniform(*np.reshape(polygon.bounds, (2, 2)), (rng.integers(2, 6), 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(sites), extend_to=polygon))
    parts = [part for part in shapely.get_parts(shapely.intersection(cells[1:], polygon)) if part.area > 0]
    regions = [
        {"vertices": part.exterior.coords, "holes": [hole.coords for hole in part.interiors]}
        for part in parts
    ]
    return {"vertices": vertices, "holes": holes, "regions": regions}, parts


def random_slits(seed):
    """Return the keys of a square with a slit from its side and an inner one, and their total length."""
    rng = np.random.default_rng(seed)
    outer = np.column_stack(
        [np.sort(rng.uniform(0, 0.9, 2 + seed % 2)), rng.uniform(0.05, 0.45, 2 + seed % 2)]
    )
    inner = np.column_stack(
        [np.sort(rng.uniform(0.1, 0.9, 2 + seed % 3)), rng.uniform(0.5, 0.9, 2 + seed % 3)]
    )
    outer[0, 0] = 0
    slits = [outer, inner]
    return {"vertices": rectangle(0, 0, 1, 1), "slits": slits}, sum(
        shapely.LineString(s).length for s in slits
    )
