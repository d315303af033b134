"""From the keys of a problem to its layout of patches."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points, cross, dot
from qttfem.geometry.values import as_list, as_points
from qttfem.problem.conditions import first_rule
from qttfem.problem.statement import Rule, Statement
from qttfem.problem.where import FRACTIONS


def read_layout(entries: Mapping[str, Any], statement: Statement) -> Layout:
    """Cut the outline along the regions, or take the patches and find the region of each."""
    rings = [region.ring for region in statement.regions if region.group is None]
    if "vertices" in entries:
        vertices, holes, slits = (_reusable(entries.get(key, ())) for key in ("vertices", "holes", "slits"))
        return Layout.from_outline(
            vertices, holes, slits, rings, _kept(vertices, holes, slits, statement.rules)
        )
    # A saved domain states its boundary, which shows that any narrow gap in it is meant.
    saved = "boundary" in entries
    layout = Layout.from_patches(
        entries["patches"], entries.get("bulges"), entries.get("nodes"), allow_gaps=saved
    )
    if saved:
        stated = as_list(entries["boundary"], "boundary", "a list of rings")
        if [as_points(ring, "boundary").tolist() for ring in stated] != [
            ring.tolist() for ring in layout.rings
        ]:
            raise InputError("boundary: it is not that of the patches; remove this key after editing them")
    return layout


def _reusable(value: Any) -> Any:
    """An iterator's items as a list, since the rings are read twice."""
    return (
        [_reusable(item) for item in as_list(value, "vertices", "a list")]
        if hasattr(value, "__next__")
        else value
    )


def _kept(vertices: Any, holes: Any, slits: Any, rules: Sequence[Rule]) -> list[Points]:
    """The listed points at which the condition changes, which must stay corners even on a straight line."""
    if all(rule.where is None for rule in rules):
        return []
    rings = [vertices, *as_list(holes, "holes", "a list of rings")]
    lines = [_listed(ring, "vertices" if ring is vertices else "holes", closed=True) for ring in rings]
    lines += [_listed(slit, "slits", closed=False) for slit in as_list(slits, "slits", "a list of lines")]
    starts, ends = (np.concatenate([line[part] for line in lines]) for part in (np.s_[:-1], np.s_[1:]))
    if not len(starts):
        return []
    chosen = first_rule(rules, starts[:, None] + (ends - starts)[:, None] * FRACTIONS[:, :1])
    changes = (chosen[:-1] != chosen[1:]) & (ends[:-1] == starts[1:]).all(axis=1)
    before, after = (ends - starts)[:-1], (ends - starts)[1:]
    straight = np.abs(cross(before, after)) < 1e-3 * dot(before, after)
    return list(ends[:-1][changes & straight])


def _listed(ring: Any, place: str, closed: bool) -> Points:
    """The distinct points of a line in order. A ring goes on round to its second point again."""
    if isinstance(ring, Mapping):
        return np.empty((0, 2))
    items = as_list(ring, place, "a list of points")
    points = as_points([item for item in items if not isinstance(item, Mapping) or len(item) > 1], place)
    points = np.concatenate([points, points[:1]]) if closed else points
    points = np.concatenate([points[:1], points[1:][np.diff(points, axis=0).any(axis=1)]])
    return np.concatenate([points, points[1:2]]) if closed else points
