"""With fluxes alone there is a solution only if what the source puts in leaves through the boundary."""

from qttfem import progress
from qttfem.errors import InputError
from qttfem.geometry.layout import Layout
from qttfem.problem.checks import Conditions, Materials, condition_cells, material_cells
from qttfem.problem.quadrature import integrate

_TOLERANCE = 1e-9
"""Of the imbalance, relative to ∫|f| + ∫|flux|."""
_NOTABLE = 1e-2
"""Of the doubt that quadrature leaves, likewise."""


def check_balance(layout: Layout, materials: Materials, conditions: Conditions) -> None:
    """Refuse data for which ∫f + ∫flux is not zero, beyond the doubt that quadrature leaves."""
    sources = [(material.source, cells) for material, cells in material_cells(layout, materials)]
    fluxes = [(given.flux, cells) for given, cells in condition_cells(layout, conditions) if given.flux]
    if all(formula.is_derived for formula, _ in sources + fluxes):
        return
    inside, along = (
        [integrate(formula.at, cells, [formula], _TOLERANCE / 10, budget=6_000) for formula, cells in terms]
        for terms in (sources, fluxes)
    )
    source, flux = (sum(part.value for part in parts) for parts in (inside, along))
    size, doubt = sum(part.size for part in inside + along), 2 * sum(part.error for part in inside + along)
    if abs(source + flux) > _TOLERANCE * size + doubt:
        raise InputError(
            "the data do not balance: with flux conditions alone ∫f + ∫flux must be 0, "
            f"but ∫f = {source:.10g} and ∫flux = {flux:.10g}; "
            "correct them, or give a value, a transfer or a reaction somewhere"
        )
    if doubt > _NOTABLE * size:
        progress.notice(
            "With flux conditions alone there is a solution only if ∫f + ∫flux = 0. "
            "The data vary too fast for that to be checked, so make sure of it yourself."
        )
