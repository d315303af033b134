"""The equation as the user stated it, before it is laid on patches."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import as_list, quote
from qttfem.problem.formula import Formula
from qttfem.problem.keys import checked_part
from qttfem.problem.operations import COMPARISONS
from qttfem.problem.program import operations

_MATERIAL_KEYS = ("coefficient", "reaction", "source")
_REGION_KEYS = ("vertices", "centre", "radius", "holes", "group", *_MATERIAL_KEYS, "name")
_CONDITION_KEYS = ("where", "group", "value", "flux", "transfer", "name")


@dataclass(frozen=True, eq=False)
class Properties:
    """What the whole problem, or a region, says of its material. None stands for what it leaves open."""

    coefficient: tuple[Formula, ...] | None
    """One formula for a scalar, or the four of a matrix, row by row."""
    reaction: Formula | None
    source: Formula | None


@dataclass(frozen=True, eq=False)
class Region:
    """A part with properties of its own. It is a `ring` with `holes`, as they were written, or a `group`."""

    name: str
    ring: Any
    holes: Any
    group: str | None
    properties: Properties


@dataclass(frozen=True, eq=False)
class Rule:
    """An entry of `conditions`. It gives a flux if it has a `transfer`, and otherwise a value."""

    name: str
    where: Formula | None
    group: str | None
    given: Formula | None
    """The value or the flux. None leaves it to the exact solution."""
    transfer: Formula | None

    @property
    def takes_the_rest(self) -> bool:
        return self.where is None and self.group is None


@dataclass(frozen=True, eq=False)
class Statement:
    """All that a problem's keys say beside its shape."""

    properties: Properties
    regions: tuple[Region, ...]
    rules: tuple[Rule, ...]
    exact: Formula | None

    def formulas(self) -> list[Formula]:
        """Every formula that was given."""
        found = [self.exact]
        for given in (self.properties, *(region.properties for region in self.regions)):
            found += [*(given.coefficient or ()), given.reaction, given.source]
        for rule in self.rules:
            found += [rule.where, rule.given, rule.transfer]
        return [formula for formula in found if formula is not None]


def read_statement(entries: Mapping[str, Any]) -> Statement:
    """Parse the keys of the equation."""
    exact = _formula(entries, "exact", "")
    regions = tuple(_region(*part) for part in _parts(entries, "regions", limits.REGIONS))
    rules = tuple(
        _rule(*part, exact is not None) for part in _parts(entries, "conditions", limits.CONDITIONS)
    )
    rest = [rule.name for rule in rules if rule.takes_the_rest]
    if len(rest) > 1:
        raise InputError(f"{rest[0]} and {rest[1]} both take the rest of the boundary; give one a `where`")
    return Statement(_properties(entries, ""), regions, rules, exact)


def _parts(entries: Mapping[str, Any], key: str, limit: int) -> list[tuple[Any, str]]:
    """The items of a list with their names for messages. A lone item needs no list around it."""
    value = entries.get(key, ())
    items = [value] if isinstance(value, Mapping) else as_list(value, key, "a list such as [{...}, {...}]")
    limits.at_most(len(items), limit, key, "merge those that are alike")
    return [(item, f"{key[:-1]} {number}") for number, item in enumerate(items, 1)]


def _formula(entries: Mapping[str, Any], key: str, owner: str) -> Formula | None:
    return Formula(entries[key], key + owner) if key in entries else None


def _properties(entries: Mapping[str, Any], owner: str) -> Properties:
    coefficient = (
        _coefficient(entries["coefficient"], f"coefficient{owner}") if "coefficient" in entries else None
    )
    return Properties(coefficient, _formula(entries, "reaction", owner), _formula(entries, "source", owner))


def _coefficient(value: object, name: str) -> tuple[Formula, ...]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return (Formula(value, name),)
    if len(value) != 2 or any(
        not isinstance(row, list | tuple | np.ndarray) or len(row) != 2 for row in value
    ):
        raise InputError(
            f"{name}: expected a number, a formula or [[a11, a12], [a12, a22]], found {quote(value)}; "
            "a formula with a comma needs quotes inside [ ]"
        )
    return tuple(Formula(entry, name) for row in value for entry in row)


def _group(entries: Mapping[str, Any], name: str) -> str | None:
    if "group" in entries and not isinstance(entries["group"], str | int):
        raise InputError(f"{name}: expected the name of one group, found {quote(entries['group'])}")
    return str(entries["group"]) if "group" in entries else None


def _region(data: object, name: str) -> Region:
    entries = checked_part(data, _REGION_KEYS, name)
    circle = {key: entries[key] for key in ("centre", "radius") if key in entries}
    if bool(circle) + ("vertices" in entries) + ("group" in entries) != 1:
        raise InputError(f"{name}: give its place by `vertices`, by `centre` and `radius`, or by `group`")
    if "group" in entries and "holes" in entries:
        raise InputError(f"{name}: `holes` does not go with `group`; remove it")
    ring, holes = circle or entries.get("vertices"), entries.get("holes", ())
    return Region(name, ring, holes, _group(entries, name), _properties(entries, f" of {name}"))


def _rule(data: object, name: str, has_exact: bool) -> Rule:
    entries, owner = checked_part(data, _CONDITION_KEYS, name), f" of {name}"
    kind = "flux" if {"flux", "transfer"} & set(entries) else "value"
    if kind == "flux" and "value" in entries:
        raise InputError(f"{name}: give either `value`, or `flux` and `transfer`, but not both")
    written = entries.get(kind, "exact" if has_exact or kind == "value" else 0)
    from_exact = isinstance(written, str) and written.strip().lower() == "exact"
    if from_exact and not has_exact:
        raise InputError(
            f"{name}: give a `value`, a `flux` or a `transfer`, as there is no `exact` to supply it"
        )
    where = _formula(entries, "where", owner)
    if (
        where
        and where.program
        and where.constant is None
        and not operations(where.program) & set(COMPARISONS)
    ):
        raise InputError(f"{where} compares nothing; write a condition such as x == 0 or y < 1")
    return Rule(
        name,
        where,
        _group(entries, name),
        None if from_exact else Formula(written, kind + owner),
        Formula(entries.get("transfer", 0), f"transfer{owner}") if kind == "flux" else None,
    )
