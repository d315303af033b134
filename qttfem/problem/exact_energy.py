"""The energy 2ℓ(u) − a(u, u) of the exact solution, for scoring.

Since u solves the problem, Green's formula gives ℓ(u) = a(u, u) − ∫_D u·a∇u·n, where D is the part of the
boundary with given values. So the energy is a(u, u) − 2∫_D u·a∇u·n. That needs no f, which is far more
singular than ∇u.
"""

import math
from collections.abc import Iterator
from functools import partial, reduce

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.problem.agreement import disagreement
from qttfem.problem.cells import Cells
from qttfem.problem.checks import material_cells
from qttfem.problem.derivatives import derivative, plus, times
from qttfem.problem.domain import Domain
from qttfem.problem.equation import Material
from qttfem.problem.formula import Formula
from qttfem.problem.manufactured import flow
from qttfem.problem.program import to_expression, to_program
from qttfem.problem.quadrature import Integral, integrate
from qttfem.problem.traces import fluxes_on, values_on

_TOLERANCE = 2e-14


def exact_energy(domain: Domain) -> tuple[float, float]:
    """Return the energy of `domain.exact`, and its absolute uncertainty.

    They are NaN and infinity if `exact` does not solve the problem that the other keys pose, or if it jumps.
    """
    exact = domain.exact
    if exact is None:
        raise InputError(f"{domain.name} has no exact solution; give one with the key `exact`")
    if domain.jump or disagreement(exact, domain.layout, domain.materials, domain.conditions):
        return math.nan, math.inf
    inside = [
        integrate(
            _density(exact, material).at, cells, [exact, *material.coefficient, material.reaction], _TOLERANCE
        )
        for material, cells in material_cells(domain.layout, domain.materials)
    ]
    floor = _TOLERANCE * sum(part.size for part in inside) / len(domain.conditions)
    parts = [*inside, *_boundary_terms(domain, exact, floor)]
    return math.fsum(part.value for part in parts), sum(part.error for part in parts)


def _density(exact: Formula, material: Material) -> Formula:
    """a∇u·∇u + c·u²."""
    u = exact.steps("integrated exactly")
    gradient = [to_expression(derivative(u, variable)) for variable in "xy"]
    density = reduce(plus, map(times, flow(u, material.coefficient), gradient))
    reaction = reduce(times, map(to_expression, (material.reaction.steps("integrated exactly"), u, u)))
    return Formula.from_program(to_program(plus(density, reaction)), "energy", "the density of the energy")


def _boundary_terms(domain: Domain, exact: Formula, floor: float) -> Iterator[Integral]:
    """∫ transfer·u² on the flux sides, and −2∫ u·a∇u·n on the others."""
    layout = domain.layout
    for side, condition in domain.conditions.items():
        if condition.transfer is not None and condition.transfer.constant != 0:
            u = values_on([side], exact, layout)[side]
            factor, formulas, watched = 1, [u, u, condition.transfer], [exact, condition.transfer]
        elif condition.value is not None and condition.value.constant != 0:
            outflow = fluxes_on([side], exact, Formula(0), layout, domain.materials)[side]
            factor, formulas, watched = -2, [condition.value, outflow], [exact]
        else:
            continue
        product = partial(_product, factor, formulas)
        yield integrate(product, Cells.of_sides(layout, [side]), watched, _TOLERANCE, floor, budget=2_000)


def _product(factor: float, formulas: list[Formula], points: Points) -> Points:
    """The product. It is zero where u, the first of the formulas, is zero, even if the flux is infinite."""
    values = [formula.at(points) for formula in formulas]
    return np.where(values[0] == 0, 0, factor * np.prod(values, axis=0))
