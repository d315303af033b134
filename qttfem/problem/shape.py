"""From the keys of a problem to its layout of patches."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from qttfem.errors import InputError
from qttfem.geometry.arcs import as_pairs
from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points
from qttfem.geometry.rings import read_polyline, read_ring
from qttfem.geometry.values import as_lines, as_list, as_points
from qttfem.problem.conditions import first_rule
from qttfem.problem.groups import find_group
from qttfem.problem.statement import Rule, Statement
from qttfem.problem.where import FRACTIONS


def read_layout(entries: Mapping[str, Any], statement: Statement) -> Layout:
    """Cut the outline along the regions, or take the patches as they are."""
    return _cut(entries, statement) if "vertices" in entries else _take(entries)


def _take(entries: Mapping[str, Any]) -> Layout:
    # A saved domain states its boundary, which shows that any narrow gap in it is meant.
    saved = "boundary" in entries
    layout = Layout.from_patches(
        entries["patches"], entries.get("bulges"), entries.get("nodes"), allow_gaps=saved
    )
    if saved:
        rings = as_list(entries["boundary"], "boundary", "a list of rings")
        if [as_points(ring, "boundary").tolist() for ring in rings] != [
            ring.tolist() for ring in layout.rings
        ]:
            raise InputError("boundary: it is not that of the patches; remove this key after editing them")
    return layout


def _cut(entries: Mapping[str, Any], statement: Statement) -> Layout:
    for region in statement.regions:
        if region.group is not None:
            find_group({}, region.group, region.name)
    regions = [{"vertices": region.ring, "holes": region.holes} for region in statement.regions]
    vertices, holes, slits = (_reusable(entries.get(key, ()), key) for key in ("vertices", "holes", "slits"))
    return Layout.from_outline(
        vertices, holes, slits, regions, _kept(vertices, holes, slits, statement.rules)
    )


def _reusable(value: Any, place: str) -> Any:
    """Turn an iterator, or a list of them, into lists, since the rings are read twice."""
    if not isinstance(value, Iterator | list | tuple):
        return value
    items = as_list(value, place, "a list")
    return [as_list(item, place, "a list") if isinstance(item, Iterator) else item for item in items]


def _kept(vertices: Any, holes: Any, slits: Any, rules: Sequence[Rule]) -> list[Points]:
    """The listed points at which the condition changes, which stay corners even on a straight line."""
    if all(rule.where is None for rule in rules):
        return []
    rings = [
        read_ring(vertices, "vertices"),
        *(read_ring(hole, f"hole {k}") for k, hole in enumerate(as_lines(holes, "holes"), 1)),
    ]
    lines = [[curve for curve in ring.curves() if curve.start != curve.end] for ring in rings]
    lines = [line + line[:1] for line in lines]
    lines += [read_polyline(slit, f"slit {k}") for k, slit in enumerate(as_lines(slits, "slits"), 1)]
    curves = [curve for line in lines for curve in line]
    if not curves:
        return []
    points = as_pairs([[curve.at(u) for u in FRACTIONS[:, 0].tolist()] for curve in curves])
    chosen = dict(zip(curves, first_rule(rules, points), strict=True))
    return [
        as_pairs(before.end)
        for line in lines
        for before, after in pairwise(line)
        if chosen[before] != chosen[after]
    ]
