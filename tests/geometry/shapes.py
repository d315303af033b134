"""Outlines for the tests: named shapes as (vertices, holes), and seeded random ones."""

import numpy as np
import shapely


def circle(count, radius=1.0, centre=(0, 0)):
    angles = 2 * np.pi * np.arange(count) / count
    return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def mirrored(right_half):
    return [*right_half, *[(-x, y) for x, y in reversed(right_half)]]


def rectangle(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def rings_of(polygon):
    return polygon.exterior.coords[:-1], [hole.coords[:-1] for hole in polygon.interiors]


def filleted(vertices, radius, segments):
    grown = shapely.Polygon(vertices).buffer(radius, join_style="mitre")
    return rings_of(grown.buffer(-radius, quad_segs=segments))


def aerofoil(count):
    x = (1 + np.cos(np.linspace(0, np.pi, count // 2 + 1))) / 2
    y = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    return [*zip(x, y, strict=True), *zip(x[-2:0:-1], -y[-2:0:-1], strict=True)]


def blob(count):
    angles = 2 * np.pi * np.arange(count) / count
    return circle(count) * (1 + 0.3 * np.sin(3 * angles) + 0.15 * np.cos(7 * angles))[:, None]


STAR = [(110, 58), (160, 94), (98, 94), (80, 148), (62, 94), (0, 94), (50, 58), (30, 0), (80, 36), (130, 0)]
I_BEAM = mirrored([(50, 0), (50, 8.5), (2.8, 8.5), (2.8, 191.5), (50, 191.5), (50, 200)])
SHAPES = {
    "triangle": ([(0, 0), (2.8, 0.3), (2, 2.71828)], []),
    "trapezoid": ([(0, 0), (9, 0), (5, 1), (4, 1)], []),
    "dart": ([(0, 0), (2, 1), (0, 2), (0.8, 1)], []),
    "pentagon": (circle(5), []),
    "hexagon": (circle(6), []),
    "octagon": (circle(8), []),
    "house": ([(0, 0), (2, 0), (2, 1), (1, 2), (0, 1)], []),
    "star": (np.array(STAR) / 60, []),
    "lshape": ([(-1, -1), (0, -1), (0, 0), (1, 0), (1, 1), (-1, 1)], []),
    "angle": ([(0, 0), (100, 0), (100, 6), (6, 6), (6, 150), (0, 150)], []),
    "frame": (rectangle(0, 0, 3, 3), [rectangle(1, 1, 2, 2)]),
    "box": (rectangle(0, 0, 100, 200), [rectangle(5, 5, 95, 195)]),
    "i-beam": (I_BEAM, []),
    "tee": (mirrored([(3, 0), (3, 92), (50, 92), (50, 100)]), []),
    "channel": ([(0, 0), (75, 0), (75, 11), (8, 11), (8, 189), (75, 189), (75, 200), (0, 200)], []),
    "tapered": (mirrored([(45, 0), (45, 8), (4, 14), (4, 186), (45, 192), (45, 200)]), []),
    "filleted": filleted(I_BEAM, 12, 4),
    "tube": (circle(24), [circle(24, 0.9)]),
    "plate": (rectangle(-4, -3, 4, 3), [circle(16)]),
    "pinhole": (rectangle(0, 0, 1, 1), [circle(3, 0.01, (0.3, 0.4))]),
    "holes": (rectangle(0, 0, 9, 4), [circle(8, 0.8, (2, 2)), circle(5, 1, (5, 2.2)), rectangle(7, 1, 8, 2)]),
    "crack": ([(0, 0), (2, 0), (2, 0.9999), (1, 1), (2, 1.0001), (2, 2), (0, 2)], []),
    "disc": (circle(32), []),
    "aerofoil": (aerofoil(40), []),
}


def random_outline(seed):
    """Return a spiky star, a tangle pulled straight, a union of cells with holes, or a perforated polygon."""
    rng = np.random.default_rng(seed)
    count = rng.integers(4, 16)
    if seed % 4 == 0:
        angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * 2 * np.pi / count
        return rng.uniform(0.1, 1, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]), []
    if seed % 4 == 1:
        return untangled(rng.random((count, 2)) * [1, rng.choice([1, 0.05])]), []
    if seed % 4 == 2:
        cells = [shapely.box(x, y, x + 1.25, y + 1.25) for x, y in np.argwhere(rng.random((4, 4)) < 0.7)]
        return rings_of(max(shapely.get_parts(shapely.union_all(cells)), key=shapely.area))
    centres = rng.permutation([(-1, -1), (-1, 1), (1, -1), (1, 1)])[: rng.integers(1, 4)]
    return circle(count, 4), [
        centre + untangled(rng.uniform(-0.7, 0.7, (rng.integers(3, 6), 2))) for centre in centres
    ]


def untangled(points):
    """Reverse stretches of a closed tour until no two of its sides cross."""
    while True:
        sides = shapely.linestrings(np.stack([points, np.roll(points, -1, axis=0)], axis=1))
        crossings = shapely.STRtree(sides).query(sides, "crosses")
        if not crossings.size:
            return points
        first, last = sorted(crossings[:, 0])
        points[first + 1 : last + 1] = points[last:first:-1].copy()
