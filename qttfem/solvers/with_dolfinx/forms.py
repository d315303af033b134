"""The equation's compiled forms on a mesh."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qttfem.solvers.with_dolfinx.mesh import MarkedMesh  # isort: skip  # It starts MPI.

import dolfinx
import ufl

from qttfem.solvers.meshes.labels import Labels
from qttfem.solvers.with_dolfinx.formulas import translate

EXTRA_FOR_DATA = 2
"""Degrees of quadrature beyond 2·degree, where the data or the cells' Jacobians vary."""
EXTRA_FOR_ENERGY = 6
"""And beyond those in the energy, so that it is that of the computed u whatever the assembly missed."""


class Forms:
    """`stiffness` is a(u, v), `load` is ℓ(v), and `energy` is 2ℓ(u) − a(u, u) at u = `solution`.

    `energy` is None where the assembled system gives it: if the quadrature is exact, or with `one_rule`,
    which integrates the source by a rule of 2·degree + 1 and takes the energy from that. `mean` has ∫u and
    ∫1, for a floating problem.
    """

    def __init__(
        self, problem: Any, marked: MarkedMesh, degree: int, one_rule: bool, cache: Path | None
    ) -> None:
        self.marked, self.labels, self.degree = marked, Labels.of(problem), degree
        self.vertices = marked.vertices
        make_space = getattr(dolfinx.fem, "functionspace", dolfinx.fem.FunctionSpace)
        self.space = make_space(marked.mesh, ("Lagrange", degree))
        self.solution = dolfinx.fem.Function(self.space)
        self._cache = cache
        self._point = ufl.SpatialCoordinate(marked.mesh) + dolfinx.fem.Constant(marked.mesh, marked.origin)

        u, v = ufl.TrialFunction(self.space), ufl.TestFunction(self.space)
        extra = 1 if one_rule else EXTRA_FOR_DATA
        self.stiffness, self.load = self._compiled(self._a(u, v, extra)), self._compiled(self._l(v, extra))
        self.energy, self.mean, u = None, None, self.solution
        is_exact = not marked.is_curved and all(f.constant is not None for f in self._integrated())
        if not is_exact and not one_rule:
            extra += EXTRA_FOR_ENERGY
            self.energy = self._compiled(2 * self._l(u, extra) - self._a(u, u, extra))
        if problem.floating:
            self.mean = self._compiled(u * ufl.dx), self._compiled(1 * ufl.dx(domain=marked.mesh))

    def _integrated(self) -> list[Any]:
        values = [condition.value for condition in self.labels.conditions]
        return [formula for formula in self.labels.formulas if not any(formula is value for value in values)]

    def _a(self, u: Any, v: Any, extra: int) -> Any:
        terms = []
        for number, material in enumerate(self.labels.materials):
            xx, xy, yy = material.coefficient
            if xy.constant == 0 and xx.program == yy.program:
                a = 1 if xx.constant == 1 else self._data(xx)
            else:
                a11, a12, a22 = map(self._data, material.coefficient)
                a = ufl.as_matrix([[a11, a12], [a12, a22]])
            terms.append(ufl.inner(a * ufl.grad(u), ufl.grad(v)) * self._dx(number, extra, xx, xy, yy))
            if material.reaction.constant != 0:
                terms.append(
                    self._data(material.reaction) * u * v * self._dx(number, extra, material.reaction)
                )
        for number, condition in enumerate(self.labels.conditions):
            if condition.value is None and condition.transfer.constant != 0:
                terms.append(self._data(condition.transfer) * u * v * self._ds(number, extra))
        return sum(terms)

    def _l(self, v: Any, extra: int) -> Any:
        terms = [
            self._data(material.source) * v * self._dx(number, extra, material.source)
            for number, material in enumerate(self.labels.materials)
        ]
        for number, condition in enumerate(self.labels.conditions):
            if condition.value is None and condition.flux.constant != 0:
                terms.append(self._data(condition.flux) * v * self._ds(number, extra))
        return sum(terms)

    def _data(self, formula: Any) -> Any:
        """A number becomes a Constant, so that other values need no compiling, and 0·x does not vanish."""
        expression = translate(formula, *self._point)
        if isinstance(expression, ufl.constantvalue.ConstantValue):
            return dolfinx.fem.Constant(self.marked.mesh, float(expression))
        return expression

    def _dx(self, number: int, extra: int, *formulas: Any) -> Any:
        """The cells of a material, with UFL's own choice of rule where that is exact."""
        varies = self.marked.is_curved or any(formula.constant is None for formula in formulas)
        rule = {"quadrature_degree": 2 * self.degree + extra} if varies else None
        if len(self.labels.materials) == 1:
            return ufl.Measure("dx", metadata=rule)
        return ufl.Measure("dx", subdomain_data=self.marked.materials, subdomain_id=number, metadata=rule)

    def _ds(self, number: int, extra: int) -> Any:
        rule = {"quadrature_degree": 2 * self.degree + extra}
        return ufl.Measure("ds", subdomain_data=self.marked.conditions, subdomain_id=number, metadata=rule)

    def _compiled(self, form: Any) -> Any:
        name = "jit_params" if "jit_params" in dolfinx.fem.form.__code__.co_varnames else "jit_options"
        return dolfinx.fem.form(form, **{name: {"cache_dir": self._cache} if self._cache else {}})
