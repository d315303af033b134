"""Narrowing the triangles at singular points. A wide one slows convergence in all its layers."""

import math

import numpy as np
from netgen import meshing

from qttfem.solvers.meshes import arcs
from qttfem.solvers.meshes.slits import find_sides

WIDEST = math.radians(75)


def narrow_fans(mesh: meshing.Mesh, vertices: list[int]) -> None:
    """Halve the wide angles at the `vertices`, by splitting the opposite side unless it is on a curve."""
    elements = mesh.Elements2D().NumPy()
    triangles, domain = elements["nodes"] - 1, elements["index"].copy()
    points = arcs.as_complex(mesh.Coordinates())
    on_curves = {frozenset(ends) for ends in (mesh.Elements1D().NumPy()["nodes"][:, :2] - 1).tolist()}
    t, s = np.nonzero(np.isin(triangles, vertices))
    tips, starts, ends = (triangles[t, (s + step) % 3] for step in range(3))
    is_wide = np.angle((points[ends] - points[tips]) / (points[starts] - points[tips])) > WIDEST
    across = find_sides(triangles, np.column_stack([ends, starts]))

    split: set[int] = set()
    for near, side, tip, start, end in np.column_stack([t, across, tips, starts, ends])[is_wide].tolist():
        far = side // 3
        if frozenset((start, end)) in on_curves or split & {near, far}:
            continue
        split |= {near, far}
        before, after = abs(points[start] - points[tip]), abs(points[end] - points[tip])
        place = (after * points[start] + before * points[end]) / (before + after)
        new, far_tip = len(mesh.Points()), triangles[far, (side + 2) % 3]
        mesh.Add(meshing.MeshPoint(meshing.Pnt(place.real, place.imag, 0)))
        triangles[[near, far]] = (tip, start, new), (far_tip, end, new)
        halves = np.array([(tip, new, end), (far_tip, new, start)], dtype=np.int32)
        mesh.AddElements(2, int(domain[near]), halves)
    mesh.Elements2D().NumPy()["nodes"][: len(triangles)] = triangles + 1
