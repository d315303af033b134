"""gmsh's .geo scripts: the boundary of their plane surfaces."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, cross, dot, length
from qttfem.geometry.values import as_number, as_points
from qttfem.io.readers.curves import Polyline, arc, join, join_by_position, polyline
from qttfem.io.readers.degrees import notice_degrees
from qttfem.io.readers.geo_script import Declaration, Script
from qttfem.io.readers.rings import outline_keys
from qttfem.progress import notice


def read_geo(text: str) -> dict[str, Any]:
    """Return the outline and holes of what gmsh would mesh and save."""
    script = Script(text)
    boundary = _boundary(script)
    if not boundary:
        raise InputError("the script declares no outline; add points, and lines or circle arcs between them")
    limits.at_most(
        sum(len(curve.numbers) for curve in boundary), 2 * limits.POINTS, "ends of lines", "use fewer"
    )
    heights = {z for point in script.declared["point"].values() for z in point.numbers[2:3]}
    if len(heights) > 1:
        raise InputError("the points differ in z; a domain is plane, so draw it in x and y")
    curves = [_curve(script, declaration) for declaration in boundary]
    if script.merges_points or any(map(_is_by_radius, boundary)):
        rings = join_by_position(curves)
    else:  # By their numbers, so that two points in one place can be the two sides of a crack.
        ends: list[tuple[Hashable, Hashable]] = [(curve.numbers[0], curve.numbers[-1]) for curve in boundary]
        rings = join(curves, ends)
    if script.has_embedded_curves:
        notice(
            "Curves embedded in the surface were passed over. To make cracks of them, list them as `slits`."
        )
    notice_degrees(np.concatenate([ring.points for ring in rings]))
    return outline_keys(rings)


def _boundary(script: Script) -> list[Declaration]:
    """Return the curves that bound just one surface. Failing surfaces, take those of loops, or else all."""
    surfaces = script.declared["surface"]
    saved = [surfaces[number] for number in surfaces if number in script.physical_surfaces]
    users = [(abs(loop), surface) for surface in saved or surfaces.values() for loop in surface.numbers]
    used = {number: script.find("loop", number, surface) for number, surface in users}
    found = used or script.declared["loop"]
    if not found:
        return list(script.declared["curve"].values())
    times = Counter(number for number, _ in users) or Counter(found.keys())
    curves: dict[float, Declaration] = {}
    uses: Counter[float] = Counter()
    for loop_number, loop in found.items():
        numbers = [abs(number) for number in loop.numbers]
        if len(set(numbers)) < len(numbers):
            raise InputError(
                f"line {loop.line}: the loop takes a curve twice; give a crack a line for each face"
            )
        curves |= {number: script.find("curve", number, loop) for number in numbers}
        uses.update(dict.fromkeys(numbers, times[loop_number]))
    return [curves[number] for number in curves if uses[number] == 1]


def _is_by_radius(declaration: Declaration) -> bool:
    """Tell OpenCASCADE's `Circle(1) = {x, y, z, radius, angles}` from an arc by its three points."""
    return declaration.word == "Circle" and len(declaration.numbers) > 3


def _curve(script: Script, declaration: Declaration) -> Polyline:
    place = f"line {declaration.line}"
    if _is_by_radius(declaration):
        x, y, _, radius, *angles = (as_number(number, place) for number in declaration.numbers)
        start, end = [0, 0, *angles][-2:]
        return arc(np.array([x, y]), abs(radius), start, (end - start) % (2 * np.pi) or 2 * np.pi)
    listed = [script.find("point", number, declaration).numbers[:3] for number in declaration.numbers]
    if len(listed) < (3 if declaration.word == "Circle" else 2):
        raise InputError(f"{place}: a line needs two points, and a circle arc its start, centre and end")
    points = as_points(listed, place)
    return _arc(points, place, declaration.open_cascade) if declaration.word == "Circle" else polyline(points)


def _arc(points: Points, place: str, open_cascade: bool) -> Polyline:
    """Return the shorter arc from the first point around the second to the third."""
    start, end = points[[0, 2]] - points[1]
    if abs(length(start) - length(end)) > 1e-3 * length(start):
        raise InputError(
            f"{place}: the ends of the arc are not equally far from its centre; check its points"
        )
    angle = float(np.arctan2(cross(start, end), dot(start, end)))
    if abs(angle) > np.pi - 1e-9:
        angle = -np.pi if open_cascade else np.pi  # gmsh's two kernels draw a half circle in opposite ways.
    return Polyline(points[[0, 2]], np.tan([angle / 4]))
