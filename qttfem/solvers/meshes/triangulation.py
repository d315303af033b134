"""Triangle meshes with marked and curved sides, and their uniform refinement. NumPy only."""

from __future__ import annotations

from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from qttfem.solvers.meshes import arcs


@dataclass(frozen=True)
class Triangulation:
    """Side s of a triangle runs from its corner s to corner s + 1. Side 3·t + s is that of triangle t."""

    origin: np.ndarray
    """(2,): the points are relative to it."""
    points: np.ndarray
    """(n, 2)"""
    triangles: np.ndarray
    """(m, 3), counter-clockwise."""
    material: np.ndarray
    """(m,), numbered as in `Labels`."""
    sides: np.ndarray
    """(k,): those on the boundary or on an interface."""
    condition: np.ndarray
    """(k,), numbered as in `Labels`."""
    bulge: np.ndarray
    """(k,)"""

    @classmethod
    def unit(cls, curved: bool) -> Triangulation:
        """The unit triangle, which is enough for compiling forms."""
        points, zeros = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]), np.zeros(3, np.int32)
        triangles, material, bulge = np.array([[0, 1, 2]]), np.ones(1, np.int32), zeros + 0.1 * curved
        return cls(points[0], points, triangles, material, np.arange(3), zeros, bulge)

    def save(self, path: Path, refinements: int) -> None:
        """Store the mesh, and how often `load` is to refine it."""
        np.savez(path, format=2, refinements=refinements, **vars(self))

    @classmethod
    def load(cls, path: Path) -> Triangulation:
        with np.load(path) as stored:
            mesh = cls(*(stored[field.name] for field in fields(cls)))
            for _ in range(stored["refinements"]):
                mesh = mesh.refined()
        return mesh

    def refined(self) -> Triangulation:
        """Cut each triangle into four at the middles of its sides. Child 4·t + s has the old corner s."""
        (first, second), edge = self._edges()
        middles = (self.points[first] + self.points[second]) / 2
        curved = self.bulge != 0
        on_arcs = arcs.along(*self._ends(self.sides[curved]), self.bulge[curved], 0.5)
        middles[edge.ravel()[self.sides[curved]]] = arcs.as_pairs(on_arcs)
        a, b, c = self.triangles.T
        ab, bc, ca = (len(self.points) + edge).T
        t, s = np.divmod(self.sides, 3)
        return Triangulation(
            self.origin,
            np.concatenate([self.points, middles]),
            np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3),
            np.repeat(self.material, 4),
            np.concatenate([3 * (4 * t + s) + s, 3 * (4 * t + (s + 1) % 3) + s]),
            np.tile(self.condition, 2),
            np.tile(arcs.part(self.bulge, 0.5), 2),
        )

    def vertices_after(self, refinements: int) -> int:
        """With n = 2^refinements, each edge gains n − 1 points, and each triangle some inside."""
        (first, _), _ = self._edges()
        n = 2**refinements
        return len(self.points) + len(first) * (n - 1) + len(self.triangles) * (n - 1) * (n - 2) // 2

    def curved_nodes(self, reference: np.ndarray, degree: int) -> tuple[np.ndarray, np.ndarray]:
        """The nodes (n, 2) and cells (m, r) of a mesh of this `degree` that follows the arcs.

        `reference` (r, 2) has the nodes of the unit triangle in Basix's order: the corners, then the sides
        opposite each, from their lower corner to the higher, and then the inside.
        """
        weights = np.column_stack([1 - reference.sum(axis=1), reference])
        positions = arcs.as_complex(self.points)[self.triangles] @ weights.T
        curved = self.bulge != 0
        t, s = np.divmod(self.sides[curved], 3)
        ends, bulges = self._ends(self.sides[curved]), self.bulge[curved]
        np.add.at(positions, t, _swelling(*ends, bulges, weights.T[s], weights.T[(s + 1) % 3]))

        (first, _), edge = self._edges()
        steps, numbers = np.arange(degree - 1), [self.triangles]
        for side, lower, higher in ((1, 1, 2), (2, 0, 2), (0, 0, 1)):
            rising = self.triangles[:, [lower]] < self.triangles[:, [higher]]
            numbers.append(
                len(self.points) + (degree - 1) * edge[:, [side]] + np.where(rising, steps, steps[::-1])
            )
        count, inner = len(self.triangles), len(reference) - 3 * degree
        shared = len(self.points) + (degree - 1) * len(first)
        cells = np.hstack([*numbers, shared + np.arange(count * inner).reshape(count, inner)])
        nodes = np.empty(shared + count * inner, complex)
        nodes[cells] = positions
        return arcs.as_pairs(nodes), cells

    def _ends(self, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        t, s = np.divmod(sides, 3)
        start, end = self.points[self.triangles[t, s]], self.points[self.triangles[t, (s + 1) % 3]]
        return arcs.as_complex(start), arcs.as_complex(end)

    def _edges(self) -> tuple[tuple[np.ndarray, np.ndarray], np.ndarray]:
        """The two ends of every edge, and the edge (m, 3) that each side of a triangle is."""
        following, count = np.roll(self.triangles, -1, axis=1), len(self.points)
        keys = np.minimum(self.triangles, following) * count + np.maximum(self.triangles, following)
        edges, edge = np.unique(keys.ravel(), return_inverse=True)
        return np.divmod(edges, count), edge.reshape(-1, 3)


def _swelling(
    start: np.ndarray, end: np.ndarray, bulge: np.ndarray, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """How far k arcs move the nodes (k, r) that weigh the arc's ends by `a` and `b`.

    It is a·b·g(τ)/(τ(1 − τ)), where g is the arc less its chord and τ = (1 + b − a)/2. That is analytic in
    the triangle and zero on its other sides, so the elements keep their full order.
    """
    fraction = np.clip((1 + b - a) / 2, 1e-9, 1 - 1e-9)
    gap = arcs.along(0, 1, bulge[:, None], fraction) - fraction
    return (end - start)[:, None] * gap * a * b / (fraction * (1 - fraction))
