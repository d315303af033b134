"""Coarse gmsh meshes of quadrangles or triangles."""

import contextlib
import io
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry import limits
from qttfem.geometry.plane import Points
from qttfem.geometry.reading.text import decode
from qttfem.geometry.values import as_points

_EXPORT = "export a first-order 2D mesh from gmsh, in format 4.1 or 2.2"


def read_mesh(content: bytes) -> dict[str, Any]:
    """Return the mesh's patches.

    Quadrangles are patches as they are. If there is a triangle, every cell is cut through its side midpoints, a
    triangle into three and a quadrangle into four, so that the patches conform.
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
    mesh = _parse(content)
    elements: dict[frozenset[int], list[int]] = {}
    for block in mesh.cells:
        if block.type in ("triangle", "quad"):
            # Format 2.2 repeats an element for each physical group that holds it.
            elements |= {frozenset(nodes): nodes for nodes in block.data.tolist()}
        elif block.dim >= 2:
            raise InputError(f"the mesh has elements of type {block.type}; {_EXPORT}")
    if not elements:
        raise InputError(
            "the mesh has no triangles or quadrangles; mesh it in 2D and, if it has physical groups, "
            "put the surface in one"
        )
    limits.at_most(len(elements), limits.PATCHES, "elements", "mesh more coarsely")
    used = sorted(frozenset().union(*elements))
    if (
        used[0] < 0
        or used[-1] >= len(mesh.points)
        or any(len(nodes) not in (3, 4) for nodes in elements.values())
    ):
        raise InputError(f"an element refers to a node that is missing; {_EXPORT}")
    points = dict(zip(used, as_points(mesh.points[used], "nodes"), strict=True))
    return [np.array([points[node] for node in nodes]) for nodes in elements.values()]


def _parse(content: bytes) -> Any:
    import meshio

    if content[:40].split()[2:3] != [b"1"]:  # The header's second number is 1 in a binary file.
        lines = (line.strip() for line in decode(content, fallback="latin-1").split("\n"))
        content = "".join(f"{line}\n" for line in lines if line).encode()
    if not content.rstrip().rsplit(b"\n", 1)[-1].startswith(b"$End"):
        raise InputError(f"this is not a complete gmsh file; {_EXPORT}")
    # meshio needs a real file, prints its doubts, and fails on damaged input in many ways.
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.redirect_stderr(io.StringIO()),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        path = Path(folder, "domain.msh")
        path.write_bytes(content)
        try:
            return meshio.gmsh.read(path)
        except Exception as error:
            raise InputError(f"cannot be read as a gmsh mesh ({type(error).__name__}); {_EXPORT}") from None
