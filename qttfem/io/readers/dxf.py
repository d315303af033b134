"""DXF drawings: the polylines, lines, arcs and circles of the model space."""

from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.values import as_number, as_points, quote
from qttfem.io.readers.curves import Polyline, arc, join_by_position
from qttfem.io.readers.degrees import notice_degrees
from qttfem.io.readers.dxf_drawing import REDRAW, drawn_entities
from qttfem.io.readers.rings import outline_keys


def read_dxf(content: bytes) -> dict[str, Any]:
    """Return the outline and holes that the drawing's curves form."""
    try:
        curves = [curve for curve in map(_curve, drawn_entities(content)) if len(curve.bulges)]
    except InputError:
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of many kinds.
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(f"not a readable DXF file ({cause}); export it again") from None
    if not curves:
        raise InputError(f"the model space shows no outline; {REDRAW}")
    rings = join_by_position(curves)
    notice_degrees(np.concatenate([ring.points for ring in rings]))
    return outline_keys(rings)


def _curve(entity: Any) -> Polyline:
    kind, attributes = entity.dxftype(), entity.dxf
    place = f"a {kind} on layer {quote(attributes.layer)}" if attributes.is_supported("layer") else kind
    if kind == "LINE":
        return Polyline(as_points([attributes.start.xyz, attributes.end.xyz], place), np.zeros(1))
    if kind == "POLYLINE" and entity.is_3d_polyline:
        return _polyline([(*point.xyz, 0) for point in entity.points()], entity.is_closed, place)
    if kind == "LWPOLYLINE":
        curve = _polyline(entity.get_points("xyb"), entity.closed, place)
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        curve = _polyline([(*v.location.vec2, v.bulge) for v in drawn], entity.is_closed, place)
    elif kind in ("ARC", "CIRCLE"):
        angles = (attributes.start_angle, attributes.end_angle) if kind == "ARC" else (0, 360)
        start, end, radius = (as_number(value, place) for value in (*angles, attributes.radius))
        sweep = (end - start) % 360 or (360 if end != start else 0)
        curve = arc(as_points([attributes.center.xyz], place)[0], abs(radius), *np.radians([start, sweep]))
    else:
        raise InputError(f"{place} is not read; {REDRAW}, or turn that layer off")
    # These entities lie in a plane of their own. Mirroring one turns that plane over, which reverses x.
    normal = attributes.extrusion.normalize()
    if not abs(normal.z) > 1 - 1e-12:
        raise InputError(f"{place} is tilted; draw the outline in the plane of x and y")
    return curve if normal.z > 0 else Polyline(curve.points * [-1, 1], -curve.bulges)


def _polyline(vertices: list[Any], closed: bool, place: str) -> Polyline:
    """Take each vertex as its coordinates and then its bulge."""
    vertices = vertices + vertices[:1] if closed else vertices
    bulges = [as_number(vertex[-1], place) for vertex in vertices[:-1]]
    return Polyline(as_points([vertex[:-1] for vertex in vertices], place), np.array(bulges))
