"""Giving each side of the boundary its condition."""

from collections.abc import Mapping, Sequence

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Points
from qttfem.geometry.topology import Side, free_sides
from qttfem.geometry.values import quote, show
from qttfem.problem.equation import Condition, Material, sharing
from qttfem.problem.formula import Formula
from qttfem.problem.groups import Group, find_group
from qttfem.problem.statement import Rule
from qttfem.problem.traces import fluxes_on, values_on
from qttfem.problem.where import holds_at, judge
from qttfem.progress import notice


def rule_of_sides(
    rules: Sequence[Rule], layout: Layout, groups: Mapping[str, Group]
) -> dict[Side, Rule | None]:
    """The rule that each side of the boundary takes: the first that holds on it, or the one for the rest."""
    sides = free_sides(layout.topology)
    taken: dict[Side, Rule] = {}
    for rule in rules:
        if not rule.takes_the_rest:
            own = [side for side in _matches(rule, layout, groups, sides, taken) if side not in taken]
            if not own:
                notice(
                    f"Earlier conditions take every side of {rule.name}, so it has no effect. List it first."
                )
            taken |= dict.fromkeys(own, rule)
    rest = next((rule for rule in rules if rule.takes_the_rest), None)
    return {side: taken.get(side, rest) for side in sides}


def first_rule(rules: Sequence[Rule], points: Points) -> np.ndarray:
    """The place in `rules` of the first `where` that holds, or −1, for n sides given by points (n, k, 2)."""
    first = np.full(len(points), -1)
    for index, rule in enumerate(rules):
        if rule.where is not None:
            first[(first < 0) & holds_at(rule.where, points)] = index
    return first


def assign_conditions(
    rule_of: Mapping[Side, Rule | None], exact: Formula | None, layout: Layout, materials: Sequence[Material]
) -> dict[Side, Condition]:
    """Make the conditions. Sides share one object where they share their formulas."""
    conditions: dict[Side, Condition] = {}
    for rule, sides in sharing(rule_of).items():
        given, transfer = (rule.given, rule.transfer) if rule else (None, None)
        if given is not None or exact is None:
            formulas = dict.fromkeys(sides, given or Formula(0, "value"))
        elif transfer is None:
            formulas = values_on(sides, exact, layout)
        else:
            formulas = fluxes_on(sides, exact, transfer, layout, materials)
        for formula, alike in sharing(formulas).items():
            conditions |= dict.fromkeys(
                alike, Condition(None, formula, transfer) if transfer else Condition(formula)
            )
    return {side: conditions[side] for side in rule_of}


def _matches(
    rule: Rule, layout: Layout, groups: Mapping[str, Group], sides: list[Side], taken: Mapping[Side, Rule]
) -> list[Side]:
    if rule.group is not None:
        members = set(find_group(groups, rule.group, rule.name).sides)
        sides = [side for side in sides if side in members]
        if not sides:
            raise InputError(f"{rule.name}: the group {quote(rule.group)} has no side on the boundary")
    if rule.where is None:
        return sides
    holds, fails = judge(rule.where, layout, sides).T
    for m, s in (sides[row] for row in np.flatnonzero(holds & fails) if sides[row] not in taken):
        start, end = show(layout.patches[m, s]), show(layout.patches[m, (s + 1) % 4])
        raise InputError(
            f"{rule.where} changes within the side from {start} to {end}; "
            "list the point at which it changes among the vertices"
        )
    if not holds.any():
        raise InputError(f"{rule.where} matches no side; it must hold along a whole side of the boundary")
    return [sides[row] for row in np.flatnonzero(holds)]
