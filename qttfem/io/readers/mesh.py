"""Coarse gmsh meshes of quadrangles or triangles."""

from collections import defaultdict
from typing import Any

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, resolution, signed_area
from qttfem.geometry.values import as_points, show
from qttfem.io.readers.curves import coincident
from qttfem.io.readers.degrees import notice_degrees
from qttfem.io.readers.msh import Element, parse_msh
from qttfem.io.readers.msh_section import EXPORT
from qttfem.progress import notice

type _Corner = frozenset[int]
"""A patch's corner, as the nodes whose mean it is: one node, the ends of a side, or all those of a cell."""


def read_mesh(content: bytes, with_groups: bool = False) -> dict[str, Any]:
    """Return the mesh's `patches`, with `nodes` if it has a crack, and its physical `groups` if wanted.

    Quadrangles are patches as they are. If there is a triangle, every cell is cut through its side midpoints,
    a triangle into three and a quadrangle into four, so that the patches conform.
    """
    positions, elements = parse_msh(content, with_groups)
    # Format 2.2 repeats an element for each physical group that holds it.
    cells = list({frozenset(nodes): nodes for nodes, _ in elements if len(nodes) > 2}.values())
    if not cells:
        raise InputError(
            "the mesh has no triangles or quadrangles; mesh it in 2D and, if it has physical groups, "
            "put the surface in one"
        )
    limits.at_most(len(cells), limits.PATCHES, "elements", "mesh more coarsely")
    points = _used_points(positions, cells)
    notice_degrees(np.array(list(points.values())))
    is_cut = any(len(cell) == 3 for cell in cells)
    if is_cut:
        limits.at_most(sum(map(len, cells)), limits.PATCHES, "patches", "mesh more coarsely")
    cut = [(cell, *patch) for cell in cells for patch in _patches(cell, points, is_cut)]
    owners, corners, patches = zip(*cut, strict=True)
    entries: dict[str, Any] = {"patches": list(patches)}
    if vertex := _vertices_if_cracked(cells, points):
        numbers: dict[_Corner, int] = {}
        merged = [[frozenset(vertex[node] for node in corner) for corner in patch] for patch in corners]
        entries["nodes"] = [
            [numbers.setdefault(corner, len(numbers)) for corner in patch] for patch in merged
        ]
    if groups := _groups(elements, owners, corners):
        entries["groups"] = groups
    return entries


def _used_points(positions: dict[int, list[float]], cells: list[list[int]]) -> dict[int, Points]:
    used = sorted({node for cell in cells for node in cell})
    for node in used:
        if node not in positions:
            raise InputError(f"an element refers to node {node}, which is missing; {EXPORT}")
    return dict(zip(used, as_points([positions[node] for node in used], "$Nodes"), strict=True))


def _patches(cell: list[int], points: dict[int, Points], is_cut: bool) -> list[tuple[list[_Corner], Points]]:
    """Return the cell's patches, counter-clockwise, each as its four corners and their positions (4, 2)."""
    ring = np.array([points[node] for node in cell])
    patches = [([{node} for node in cell], ring)]
    if is_cut:
        middles = (ring + np.roll(ring, -1, axis=0)) / 2
        sides = [{node, following} for node, following in zip(cell, cell[1:] + cell[:1], strict=True)]
        patches = [
            (
                [set(cell), sides[k - 1], {cell[k]}, sides[k]],
                np.array([ring.mean(axis=0), middles[k - 1], ring[k], middles[k]]),
            )
            for k in range(len(cell))
        ]
    order = [0, 3, 2, 1] if signed_area(ring) < 0 else [0, 1, 2, 3]
    return [([frozenset(corners[k]) for k in order], positions[order]) for corners, positions in patches]


def _vertices_if_cracked(cells: list[list[int]], points: dict[int, Points]) -> dict[int, int] | None:
    """Number the nodes so that only a crack's faces have two numbers in one place; None without a crack.

    Parts that share no node at all were meshed one by one, and are joined where their nodes coincide.
    """
    from scipy.cluster.hierarchy import DisjointSet

    positions = np.array(list(points.values()))
    at_place = defaultdict(list)
    for node, place in zip(points, coincident(positions, resolution(positions)), strict=True):
        at_place[place].append(node)
    if len(at_place) == len(points):
        return None
    parts = DisjointSet(points)
    for cell in cells:
        for node in cell:
            parts.merge(cell[0], node)
    vertex: dict[int, int] = {}
    cracked: list[int] = []
    for nodes in at_place.values():
        is_seam = len({parts[node] for node in nodes}) == len(nodes)
        vertex |= {node: nodes[0] if is_seam else node for node in nodes}
        cracked += [] if is_seam else nodes
    if parts.n_subsets > 1:
        notice(f"The mesh's {parts.n_subsets:,} parts share no node, and were joined where nodes coincide.")
    if not cracked:
        return None
    notice(
        f"The mesh has doubled nodes, the first at {show(points[cracked[0]])}, which were read as the "
        "faces of a crack. If none is meant, merge them in gmsh with `Coherence Mesh`."
    )
    return vertex


def _groups(
    elements: list[Element], owners: tuple[list[int], ...], corners: tuple[list[_Corner], ...]
) -> dict[str, dict[str, list[Any]]]:
    """Return the patches and the sides [patch, side] in each physical group."""
    pieces: dict[frozenset[int], list[Any]] = defaultdict(list)
    for m, (cell, patch) in enumerate(zip(owners, corners, strict=True)):
        pieces[frozenset(cell)].append(m)
        for s in range(4):
            if len(line := patch[s] | patch[(s + 1) % 4]) == 2:
                pieces[line].append([m, s])
    groups: dict[str, dict[str, list[Any]]] = {}
    for name, nodes in dict.fromkeys((name, frozenset(nodes)) for nodes, names in elements for name in names):
        if len(nodes) > 1:
            group = groups.setdefault(name, {"patches": [], "sides": []})
            group["sides" if len(nodes) == 2 else "patches"] += pieces[nodes]
    return groups
