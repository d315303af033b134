"""From the keys of a problem to checked data on every patch and side."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from qttfem import progress
from qttfem.geometry.layout import Layout
from qttfem.geometry.plane import Indices
from qttfem.geometry.topology import Side
from qttfem.problem.agreement import disagreement
from qttfem.problem.balance import check_balance
from qttfem.problem.checks import check_data, is_floating
from qttfem.problem.conditions import assign_conditions, rule_of_sides
from qttfem.problem.equation import Condition, Material
from qttfem.problem.groups import read_groups
from qttfem.problem.materials import assign_materials
from qttfem.problem.regions import region_of_patches
from qttfem.problem.shape import read_layout
from qttfem.problem.statement import Rule, Statement, read_statement


class Posed(NamedTuple):
    """A statement laid on patches."""

    statement: Statement
    layout: Layout
    region: Indices
    """(q,): each patch's place among the statement's regions, or −1."""
    rule_of: dict[Side, Rule | None]
    materials: tuple[Material, ...]
    conditions: dict[Side, Condition]
    floating: bool


def pose(entries: Mapping[str, Any]) -> Posed:
    """Parse the formulas first, so that a slip in one shows before a long cut."""
    statement = read_statement(entries)
    layout = read_layout(entries, statement)
    groups = read_groups(entries.get("groups", {}), layout.flipped.tolist())
    region = layout.region if "vertices" in entries else region_of_patches(statement.regions, layout, groups)
    posed = lay_on(statement, layout, region, rule_of_sides(statement.rules, layout, groups))
    materials, conditions = posed.materials, posed.conditions
    if not any(formula.is_lost for formula in statement.formulas()):
        check_data(layout, materials, conditions, statement.exact)
        if posed.floating:
            check_balance(layout, materials, conditions)
        if statement.exact and (misfit := disagreement(statement.exact, layout, materials, conditions)):
            progress.notice(f"Errors cannot be measured against the exact solution: {misfit}.")
    return posed


def lay_on(statement: Statement, layout: Layout, region: Indices, rule_of: dict[Side, Rule | None]) -> Posed:
    """Give each patch its material and each side its condition, without checking their values."""
    materials = assign_materials(statement, layout, region)
    conditions = assign_conditions(rule_of, statement.exact, layout, materials)
    floating = is_floating(layout, materials, conditions)
    return Posed(statement, layout, region, rule_of, materials, conditions, floating)
