"""The same problem on other patches, for a solver that is free to choose its grid."""

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.problem.conditions import rule_of_sides
from qttfem.problem.posing import Posed, lay_on
from qttfem.problem.saving import has_doubled_vertices


def recut(posed: Posed) -> Posed | None:
    """Return the problem on patches with fewer needles, or None if it has none or must keep its patches."""
    statement, layout = posed.statement, posed.layout
    names_patches = statement.regions or any(rule.group is not None for rule in statement.rules)
    if not layout.needle_count or names_patches or layout.bulges.any() or has_doubled_vertices(layout):
        return None
    from qttfem.geometry.necks import without_needles  # It needs shapely, which is slow to import.

    try:
        if (graded := without_needles(layout, _changes_of_rule(posed))) is None:
            return None
        rule_of = rule_of_sides(statement.rules, graded, {})
    except InputError:  # Given patches may form a shape that no outline can describe.
        return None
    return lay_on(statement, graded, graded.region, rule_of)


def _changes_of_rule(posed: Posed) -> Points:
    starts = [
        posed.layout.patches[side]
        for loop in posed.layout.loops
        for k, side in enumerate(loop)
        if posed.rule_of[side] is not posed.rule_of[loop[k - 1]]
    ]
    return np.reshape(starts, (-1, 2))
