"""Refusing data that are not finite, or with which the problem is not elliptic."""

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import show
from qttfem.problem.cells import Cells
from qttfem.problem.equation import Coefficient
from qttfem.problem.formula import Formula
from qttfem.problem.program import node, operations, to_expression, to_program
from qttfem.problem.search import Finding, search, typical

_ROUND_OFF = 1e-14


def check_finite(
    formula: Formula, cells: Cells, most: float = limits.SOURCE, *, removable: bool = False
) -> None:
    """Refuse a formula that has a pole, no value, or a value over `most`, in the cells or on their edges.

    A cell that is still unbounded when it has shrunk to round-off holds a pole. That does not follow for
    where(r > 0, sin(r) / r, 1), whose bounds are blind to the guard, so there the values must grow as well.
    If `removable`, the same holds without a guard, as for r²·log r.
    """
    finding = search(formula, cells, -most, most)
    if finding is None:
        return
    if finding.outside and np.isfinite(finding.value):
        raise InputError(f"{formula} is over {most:g} at {place(finding, cells)}; use a larger unit")
    if most / 2 < abs(finding.value) <= most:
        raise InputError(
            f"{formula} reaches the limit of {most:g} at {place(finding, cells)}; use a larger unit"
        )
    guarded = removable or "where" in operations(formula.program or ())
    if finding.outside or not guarded or _grows(formula, cells, most, finding):
        raise InputError(
            f"{formula} is not finite {'at' if finding.outside else 'near'} {place(finding, cells)}; "
            "it must be finite wherever it applies, boundary included, "
            "so smooth it there or change the domain"
        )


def check_not_negative(formula: Formula, cells: Cells) -> None:
    """Refuse a reaction or transfer that is negative by more than round-off."""
    check_finite(formula, cells)
    whole_patches = Cells.of_patches(cells.layout, cells.patch)
    finding = search(formula, cells, -_ROUND_OFF * typical(formula, whole_patches), np.inf)
    if finding and finding.outside:
        raise InputError(
            f"{formula} is negative: it is {finding.value:.3g} at {place(finding, cells)}, "
            "and must be zero or more wherever it applies"
        )


def check_positive_definite(coefficient: Coefficient, cells: Cells) -> None:
    """Refuse an a that is not positive definite: a11, a22 and a11·a22 − a12² must all be positive."""
    a11, a12, a22 = coefficient
    for entry in dict.fromkeys(coefficient):
        check_finite(entry, cells, limits.COEFFICIENT)
    for entry in dict.fromkeys((a11, a22)):
        if finding := _not_positive(entry, cells, 1 / limits.COEFFICIENT):
            if finding.outside and finding.value > 0:
                least, where = 1 / limits.COEFFICIENT, place(finding, cells)
                raise InputError(f"{entry} is under {least:g} at {where}; use a smaller unit")
            value = finding.value if finding.outside else 0
            raise InputError(
                f"{entry} is not positive definite: it is {value:.3g} at {place(finding, cells)}, "
                "and must be positive wherever it applies, boundary included"
            )
    if a12.constant != 0 and (finding := _not_positive(_determinant(coefficient), cells, 1e-100)):
        first, mixed, second = (f"{float(entry.at(finding.point)):.6g}" for entry in coefficient)
        raise InputError(
            f"{a11.name} is not positive definite: it is [[{first}, {mixed}], [{mixed}, {second}]] at "
            f"{place(finding, cells)}, and a11·a22 must exceed a12² wherever it applies"
        )


def place(finding: Finding, cells: Cells) -> str:
    """Write the point for a message, to nine digits of the domain's extent."""
    extent = np.ptp(cells.layout.patches.reshape(-1, 2), axis=0).max()
    return show(finding.point.round(9 - int(np.log10(extent))))


def _grows(formula: Formula, cells: Cells, most: float, finding: Finding) -> bool:
    """Tell whether the values grew during the second half of the search, as even a logarithm's do."""
    halfway = search(formula, cells, -most, most, halvings=21)
    before = abs(halfway.value) if halfway else 0
    return abs(finding.value) > 1.3 * max(before, _ROUND_OFF * typical(formula, cells))


def _not_positive(formula: Formula, cells: Cells, least: float) -> Finding | None:
    """A point where the formula is under `least`, or where it was still falling when the search ended."""
    finding = search(formula, cells, least, np.inf)
    if finding is None or finding.outside or finding.value < _ROUND_OFF * typical(formula, cells):
        return finding
    earlier = search(formula, cells, least, np.inf, halvings=32)
    return finding if earlier and finding.value < earlier.value / 4 else None


def _determinant(coefficient: Coefficient) -> Formula:
    """a11·a22 − a12², less the round-off that would let a singular matrix pass."""
    a11, a12, a22 = coefficient
    if not (a11.program and a12.program and a22.program):
        return Formula(lambda x, y: a11(x, y) * a22(x, y) - (1 + _ROUND_OFF) * a12(x, y) ** 2)
    first, mixed, second = map(to_expression, (a11.program, a12.program, a22.program))
    square = node("*", 1 + _ROUND_OFF, node("*", mixed, mixed))
    return Formula.from_program(to_program(node("-", node("*", first, second), square)), "det", "det a")
