"""A problem as plain data, with the keys of a problem file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Indices
from qttfem.geometry.topology import Side
from qttfem.problem.equation import sharing
from qttfem.problem.formula import LOST, Formula
from qttfem.problem.keys import FORMAT_VERSION
from qttfem.problem.statement import Properties, Rule, Statement

_FORMAT_1 = {"source", "patches", "boundary"}


def check_savable(statement: Statement) -> None:
    """Refuse a problem with Python functions. A `where` may be one, since its sides are saved."""
    wheres = {rule.where for rule in statement.rules}
    for formula in statement.formulas():
        if not formula.is_written and formula not in wheres:
            kind = "derived from another formula" if formula.program else "a Python function"
            raise InputError(f"{formula.name} is {kind}, which cannot be saved; write it as a formula")


def to_entries(
    name: str, layout: Layout, statement: Statement, owner: Indices, rule_of: Mapping[Side, Rule | None]
) -> dict[str, Any]:
    """Write regions, and conditions that a formula does not place, as groups of patches and sides."""
    groups: dict[str, Any] = {}
    regions: list[dict[str, Any]] = []
    conditions: list[dict[str, Any]] = []
    for index, region in enumerate(statement.regions):
        if patches := np.flatnonzero(owner == index).tolist():
            label = f"region {len(regions) + 1}"
            groups[label] = {"patches": patches}
            regions.append({"group": label} | _properties(region.properties))
    sides_of = sharing(rule_of)
    for rule in filter(sides_of.__contains__, statement.rules):
        place = {}
        if rule.where is not None and rule.where.is_written and rule.group is None:
            place["where"] = rule.where.text
        elif not rule.takes_the_rest:
            place["group"] = f"condition {len(conditions) + 1}"
            groups[place["group"]] = {"sides": [list(side) for side in sides_of[rule]]}
        conditions.append(place | _data(rule))
    equation = {"exact": _text(statement.exact)} if statement.exact else {"source": "1"}
    equation |= _properties(statement.properties)
    parts = {"regions": regions, "conditions": conditions, "groups": groups}
    entries = equation | {key: part for key, part in parts.items() if part} | shape_entries(layout)
    return {"version": 1 if set(entries) == _FORMAT_1 else FORMAT_VERSION, "name": name} | entries


def shape_entries(layout: Layout) -> dict[str, Any]:
    """The patches, with their arcs, and with their vertices' numbers if some lie at one point."""
    entries: dict[str, Any] = {"patches": layout.patches.tolist()}
    if layout.bulges.any():
        entries["bulges"] = layout.bulges.tolist()
    if has_doubled_vertices(layout):
        entries["nodes"] = layout.topology.vertex.tolist()
    return entries | {"boundary": [ring.tolist() for ring in layout.rings]}


def has_doubled_vertices(layout: Layout) -> bool:
    return len(set(map(tuple, layout.patches.reshape(-1, 2).tolist()))) <= int(layout.topology.vertex.max())


def _text(formula: Formula) -> str:
    return formula.text if formula.is_written else LOST


def _properties(properties: Properties) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    if properties.source:
        entries["source"] = _text(properties.source)
    if properties.coefficient:
        texts = [_text(entry) for entry in properties.coefficient]
        entries["coefficient"] = texts[0] if len(texts) == 1 else [texts[:2], texts[2:]]
    if properties.reaction:
        entries["reaction"] = _text(properties.reaction)
    return entries


def _data(rule: Rule) -> dict[str, str]:
    given = _text(rule.given) if rule.given else "exact"
    return {"flux": given, "transfer": _text(rule.transfer)} if rule.transfer else {"value": given}
