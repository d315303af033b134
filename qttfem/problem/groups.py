"""Named sets of patches and sides, such as a mesh's physical groups."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.topology import Side
from qttfem.geometry.values import as_list, as_number, quote
from qttfem.problem.keys import checked_part


class Group(NamedTuple):
    patches: list[int]
    sides: list[Side]


def read_groups(data: object, reversed_patches: list[bool]) -> dict[str, Group]:
    """Read {name: {patches: [m, …], sides: [[m, s], …]}}, which counts patches and sides from 0, as listed.

    A patch that was listed clockwise has been reversed about its first corner, so its side s is now 3 − s.
    """
    if not isinstance(data, Mapping):
        raise InputError(f"groups: expected {{name: {{patches: ..., sides: ...}}}}, found {quote(data)}")
    limits.at_most(len(data), limits.GROUPS, "groups", "merge those that are alike")
    groups = {}
    for name, members in data.items():
        place, count = f"group {quote(name)}", len(reversed_patches)
        entries = checked_part(members, ("patches", "sides"), place)
        patches = [_index(m, count, place) for m in as_list(entries.get("patches", ()), place, "patches")]
        sides = []
        for side in as_list(entries.get("sides", ()), place, "a list of [patch, side]"):
            if len(pair := as_list(side, place, "[patch, side]")) != 2:
                raise InputError(f"{place}: expected [patch, side], found {quote(side)}")
            m, s = _index(pair[0], count, place), _index(pair[1], 4, place)
            sides.append((m, 3 - s if reversed_patches[m] else s))
        groups[str(name)] = Group(patches, sides)
    return groups


def find_group(groups: Mapping[str, Group], name: str, user: str) -> Group:
    """Return the group that a region or a condition names."""
    if name not in groups:
        remedy = f"there are {quote(list(groups))}" if groups else "only a mesh with physical groups has any"
        raise InputError(f"{user}: there is no group {quote(name)}; {remedy}")
    return groups[name]


def _index(value: Any, count: int, place: str) -> int:
    number = as_number(value, place)
    if number % 1 or not 0 <= number < count:
        raise InputError(f"{place}: expected a whole number from 0 to {count - 1}, found {quote(value)}")
    return int(number)
