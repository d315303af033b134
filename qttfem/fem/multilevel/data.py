"""A problem's data on one patch or one side, as expansions that the solver integrates exactly."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qttfem.fem.multilevel.data_fields import Chart
from qttfem.fem.multilevel.data_stiffness import expand_stiffness
from qttfem.geometry.mapping import PatchMap
from qttfem.problem.equation import Condition, Material
from qttfem.problem.formula import Formula
from qttfem.tt.expansion import Expansion, expand
from qttfem.tt.linalg import Array

VALUE_TOL = 2e-15
"""Boundary values are always this accurate: an error e in each surplus of level k has the energy 2^k·e²."""
_TIGHTER = 100
"""The other data are so much more accurate than K, as the largest |u| multiplies their error."""


@dataclass(eq=False)
class PatchData:
    """On the unit square: (K11, K12, K22), c·det J and f·det J. The last two are None where they are zero.

    `smallest` and `largest` estimate K's extreme eigenvalues, erring outwards.
    """

    stiffness: Expansion
    mass: Expansion | None
    load: Expansion | None
    smallest: float
    largest: float
    is_uniform: bool
    """Whether a is constant, so that only the patch's map makes K vary."""
    _chart: Chart
    _tol: float

    @cached_property
    def area(self) -> Expansion:
        """det J."""
        return _weighted(self._chart, Formula(1), self._tol)

    @property
    def stiffness_error(self) -> float:
        """The mean error of K as a share of K's smaller eigenvalue, and so of the energy."""
        return self.stiffness.relative_error


@dataclass(frozen=True)
class SideData:
    """From corner `side` to the next: the value, and the flux and the transfer times the speed.

    Each is None where it is zero or not given.
    """

    value: Expansion | None
    flux: Expansion | None
    transfer: Expansion | None


def patch_data(patch_map: PatchMap, material: Material, tol: float) -> PatchData:
    """Expand a material's data on a patch, to the relative accuracy `tol`."""
    chart = Chart(patch_map)
    stiffness, typical = expand_stiffness(chart, material.coefficient, tol)
    smaller, larger = np.linalg.eigvalsh(typical)
    return PatchData(
        stiffness,
        _unless_zero(chart, material.reaction, tol, pointwise=True),
        _unless_zero(chart, material.source, tol),
        float(smaller * stiffness.accuracy.scale),
        float(larger * stiffness.quality.peak),
        all(entry.constant is not None for entry in material.coefficient),
        chart,
        tol,
    )


def side_data(patch_map: PatchMap, side: int, condition: Condition, tol: float) -> SideData:
    """Expand a condition's data along a side, to the relative accuracy `tol`."""
    chart = Chart(patch_map, side)
    return SideData(
        _values(chart, condition.value),
        _unless_zero(chart, condition.flux, tol),
        _unless_zero(chart, condition.transfer, tol, pointwise=True),
    )


def _unless_zero(
    chart: Chart, formula: Formula | None, tol: float, pointwise: bool = False
) -> Expansion | None:
    if formula is None or formula.constant == 0:
        return None
    return _unless_nothing(_weighted(chart, formula, tol, pointwise))


def _weighted(chart: Chart, formula: Formula, tol: float, pointwise: bool = False) -> Expansion:
    """The formula times the chart's density."""
    even = chart.even_density
    if even is not None and formula.constant is not None:
        return Expansion.constant([formula.constant * even], chart.n)
    unit = even or float(chart.density(*np.full((2, 1), 0.5))[0])

    def function(*coordinates: Array) -> Array:
        values = formula(*chart.position(*coordinates))
        return (values if even else values * chart.density(*coordinates) / unit)[..., None]

    field = chart.field(function, [formula], pointwise=pointwise)
    is_linear = formula.constant is not None and not chart.map.is_curved
    return expand(field, max(0 if is_linear else tol / _TIGHTER, 1e-15), np.array([[unit]]))


def _values(chart: Chart, formula: Formula | None) -> Expansion | None:
    if formula is None or formula.constant == 0:
        return None
    if formula.constant is not None:
        return Expansion.constant([formula.constant], 1)
    flushed = _round_off_of_zero(chart, formula)

    def function(tau: Array) -> Array:
        values = formula(*chart.position(tau))[..., None]
        return np.where(np.abs(values) <= flushed, 0, values)

    field = chart.field(function, [formula], pointwise=True)
    return _unless_nothing(expand(field, VALUE_TOL, np.ones((1, 1))))


def _round_off_of_zero(chart: Chart, formula: Formula) -> float:
    """If a formula is zero along a side but for the round-off of x and y, a bound on that. Otherwise 0."""
    x, y = chart.position(np.linspace(0.03, 0.96, 9))
    values, step = formula(x, y), 2.0**-10 * np.abs([x, y]).max()
    moved = [[formula(x + way, y), formula(x, y + way)] for way in (-step, step)]
    with np.errstate(invalid="ignore"):
        changes = np.fmin(*np.abs(moved - values)).sum(axis=0)  # One way may lead across a jump.
    bound = 2.0**-38 * float(np.median(changes))
    return bound if np.abs(values).max() <= bound < np.inf else 0.0


def _unless_nothing(expansion: Expansion) -> Expansion | None:
    return expansion if expansion.norm or expansion.error or expansion.trouble else None
