"""Cutting a polygon into few, well-shaped, conforming convex quadrangles.

`rays` and `triangles` propose partitions into convex cells, `parity` turns each into patches, `polish`
improves them, and `choose` keeps the cut that is cheapest by `shape.cost`.

Here a point is a complex number, and it is its own name: cells share a vertex if they hold the same value.
The polygon has extent 1. Every choice has a margin against round-off and no loop runs over a set, so that
moving or scaling a polygon does not change its cut.
"""
