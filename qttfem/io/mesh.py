"""Coarse gmsh meshes of quadrangles or triangles."""

from typing import Any

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import as_points
from qttfem.io.msh import EXPORT, parse_msh


def read_mesh(content: bytes) -> dict[str, Any]:
    """Return the mesh's patches.

    Quadrangles are patches as they are. If there is a triangle, every cell is cut through its side midpoints,
    a triangle into three and a quadrangle into four, so that the patches conform.
    """
    cells = _cells(content)
    if all(len(cell) == 4 for cell in cells):
        return {"patches": cells}
    limits.at_most(sum(map(len, cells)), limits.PATCHES, "patches", "mesh more coarsely")
    patches = []
    for cell in cells:
        midpoints = (cell + np.roll(cell, -1, axis=0)) / 2
        patches += [[cell.mean(axis=0), midpoints[k - 1], cell[k], midpoints[k]] for k in range(len(cell))]
    return {"patches": patches}


def _cells(content: bytes) -> list[Points]:
    """Return the corners of each surface element."""
    nodes, listed = parse_msh(content)
    # Format 2.2 repeats an element for each physical group that holds it.
    elements = {frozenset(element): element for element in listed}
    if not elements:
        raise InputError(
            "the mesh has no triangles or quadrangles; mesh it in 2D and, if it has physical groups, "
            "put the surface in one"
        )
    limits.at_most(len(elements), limits.PATCHES, "elements", "mesh more coarsely")
    used = sorted(frozenset().union(*elements))
    for node in used:
        if node not in nodes:
            raise InputError(f"an element refers to node {node}, which is missing; {EXPORT}")
    points = dict(zip(used, as_points([nodes[node] for node in used], "$Nodes"), strict=True))
    return [np.array([points[node] for node in element]) for element in elements.values()]
