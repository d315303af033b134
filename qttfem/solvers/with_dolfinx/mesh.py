"""A triangulation as a DOLFINx mesh, and values at points in it. It serves DOLFINx from 0.5 on."""

from __future__ import annotations

import inspect
from typing import Any

from mpi4py import MPI  # isort: skip  # It must start MPI before DOLFINx does.

import basix
import dolfinx
import numpy as np
import ufl

from qttfem.solvers.meshes.labels import NONE
from qttfem.solvers.meshes.triangulation import Triangulation


class MarkedMesh:
    """A serial mesh whose cells follow the arcs with polynomials of the given `degree`.

    `materials` tags its cells, if they differ, and `conditions` its boundary facets, as in `Labels`.
    """

    def __init__(self, triangulation: Triangulation, degree: int) -> None:
        self.origin, self.vertices = triangulation.origin, len(triangulation.points)
        self.is_curved = degree > 1 and bool(triangulation.bulge.any())
        if self.is_curved:
            family, variant = basix.ElementFamily.P, basix.LagrangeVariant.equispaced
            reference = basix.create_element(family, basix.CellType.triangle, degree, variant).points
            self.mesh = _create(*triangulation.curved_nodes(reference, degree), degree)
        else:
            self.mesh = _create(triangulation.points, triangulation.triangles, 1)

        topology = self.mesh.topology
        topology.create_connectivity(1, 2)
        topology.create_connectivity(2, 1)
        triangle_of_cell = np.asarray(topology.original_cell_index)
        self.cell_count, self.materials = len(triangle_of_cell), None
        if triangulation.material.any():
            numbers = triangulation.material[triangle_of_cell]
            self.materials = dolfinx.mesh.meshtags(self.mesh, 2, self._cells(), numbers)

        on_boundary = triangulation.condition != NONE
        triangle, side = np.divmod(triangulation.sides[on_boundary], 3)
        opposite_corner = (side + 2) % 3
        facets = topology.connectivity(2, 1).array[
            3 * np.argsort(triangle_of_cell)[triangle] + opposite_corner
        ]
        rising = np.argsort(facets)
        numbers = triangulation.condition[on_boundary].astype(np.int32)
        self.conditions = dolfinx.mesh.meshtags(self.mesh, 1, facets[rising], numbers[rising])

    def values(self, u: Any, points: np.ndarray) -> np.ndarray:
        """The function u at points (n, 2). One just outside the cells, as on an arc, takes the nearest."""
        geometry = dolfinx.geometry
        shifted = np.atleast_2d(np.asarray(points, dtype=float)) - self.origin
        places = np.column_stack([shifted, np.zeros(len(shifted))])
        tree = getattr(geometry, "bb_tree", geometry.BoundingBoxTree)(self.mesh, 2)
        middles = geometry.create_midpoint_tree(self.mesh, 2, self._cells())
        return u.eval(places, geometry.compute_closest_entity(tree, middles, self.mesh, places)).ravel()

    def _cells(self) -> np.ndarray:
        return np.arange(self.cell_count, dtype=np.int32)


def _create(nodes: np.ndarray, cells: np.ndarray, degree: int) -> Any:
    if hasattr(ufl, "VectorElement"):
        element = ufl.VectorElement(
            "Lagrange", ufl.triangle, degree, variant="equispaced" if degree > 2 else None
        )
    else:
        from basix.ufl import element as make_element

        variant = {"lagrange_variant": basix.LagrangeVariant.equispaced} if degree > 2 else {}
        element = make_element("Lagrange", "triangle", degree, shape=(2,), **variant)
    name = "e" if "e" in inspect.signature(dolfinx.mesh.create_mesh).parameters else "domain"
    return dolfinx.mesh.create_mesh(MPI.COMM_WORLD, cells=cells, x=nodes, **{name: ufl.Mesh(element)})
