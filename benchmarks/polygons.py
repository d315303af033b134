"""Method `multilevel` at tol = 1e-8 on 100 seeded random polygons, against NGSolve's hp elements.

    python benchmarks/polygons.py --cores 2

A polygon has 3 to 10 corners, at random angles and distances from a centre. Every seed is used, however
sharp or thin its polygon is. The problem is −Δu = 1, with u = 0 on the boundary.
"""

import numpy as np
import shapely
from judged import Row, by_hp_elements, judged, run

import qttfem

COUNT = 100
TOL = 1e-8
ORDER = 12


def random_polygon(seed: int) -> shapely.Polygon:
    """Corners are drawn again only if the sides cross."""
    generator = np.random.default_rng(seed)
    corners = 3 + seed % 8
    while True:
        angles = np.sort(generator.uniform(0, 2 * np.pi, corners))
        points = generator.uniform(0.3, 1, corners) * [np.cos(angles), np.sin(angles)]
        if (polygon := shapely.Polygon(points.T)).is_valid:
            return polygon


def judge(seed: int) -> Row:
    polygon = random_polygon(seed)
    domain = qttfem.Domain.from_outline(polygon.exterior.coords[:-1], name=f"polygon {seed}")
    shape = {"corners": len(polygon.exterior.coords) - 1, "convex": polygon.equals(polygon.convex_hull)}
    return judged(domain, TOL, by_hp_elements(domain, ORDER)) | shape


if __name__ == "__main__":
    raise SystemExit(run("polygons", __doc__, judge, range(COUNT)))
