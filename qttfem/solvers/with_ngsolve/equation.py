"""The equation in NGSolve's terms: its data, the energy, and an estimate of the error."""

from typing import Any

import ngsolve as ng
import numpy as np

from qttfem.problem.domain import Domain
from qttfem.solvers.meshes.labels import Labels
from qttfem.solvers.with_ngsolve.formulas import translate

EXTRA_FOR_DATA = 4
"""Orders of quadrature beyond 2·order, where the data vary or cells are curved."""
EXTRA_FOR_ENERGY = 6
"""And beyond those in the energy, so that it is that of the computed u whatever the assembly missed."""


class Equation:
    """−∇·(a∇u) + c·u = f with its conditions, on a mesh whose coordinates are relative to `origin`."""

    def __init__(self, mesh: ng.Mesh, problem: Domain, labels: Labels, origin: complex) -> None:
        self.mesh, self.floating, self.is_curved = mesh, problem.floating, bool(problem.bulges.any())
        x, y = ng.x + origin.real, ng.y + origin.imag

        def in_cells(formulas: list[Any]) -> ng.CF:
            pieces = [translate(formula, x, y) for formula in formulas]
            by_name = {f"material{number}": piece for number, piece in enumerate(pieces)}
            return pieces[0] if len(pieces) == 1 else mesh.MaterialCF(by_name)

        def on_sides(key: str) -> tuple[str, ng.CF]:
            formulas = {f"condition{n}": getattr(each, key) for n, each in enumerate(labels.conditions)}
            pieces = {name: translate(f, x, y) for name, f in formulas.items() if f is not None}
            return "|".join(pieces), mesh.BoundaryCF(pieces, default=0)

        tensors = [material.coefficient for material in labels.materials]
        a11, a12, a22 = (in_cells(list(entry)) for entry in zip(*tensors, strict=True))
        is_scalar = all(xy.constant == 0 and xx.program == yy.program for xx, xy, yy in tensors)
        self.a = a11 if is_scalar else ng.CF((a11, a12, a12, a22), dims=(2, 2))
        self.resistance = 1 / a11 if is_scalar else ng.Inv(self.a)
        self.a_size = a11 if is_scalar else (a11 + a22) / 2
        reactions = [material.reaction for material in labels.materials]
        self.c = in_cells(reactions) if any(c.constant != 0 for c in reactions) else None
        self.f = in_cells([material.source for material in labels.materials])
        self.held, self.value = on_sides("value")
        self.free, self.flux = on_sides("flux")
        _, self.transfer = on_sides("transfer")
        varies = self.is_curved or any(formula.constant is None for formula in labels.formulas)
        self.extra = EXTRA_FOR_DATA if varies else 0

    def energy(self, u: ng.GridFunction) -> float:
        """2ℓ(u) − a(u, u)."""
        order = 2 * u.space.globalorder + self.extra + EXTRA_FOR_ENERGY
        density = (2 * self.f * u - self.density(u, u)).Compile()
        parts = ng.Integrate(density, self.mesh, order=order, element_wise=True)
        energy = float(parts.NumPy().sum())  # NumPy sums pairwise, which keeps the last digits.
        if self.free:
            sides = self.mesh.Boundaries(self.free)
            energy += ng.Integrate(
                (2 * self.flux - self.transfer * u) * u, self.mesh, order=order, definedon=sides
            )
        return energy

    def cell_errors(self, u: ng.GridFunction) -> np.ndarray:
        """An estimate of each cell's share in the energy error, from the data and u alone.

        The flux a∇u is averaged into H(div). The error is what that changes, plus what the averaged flux
        leaves of the equation, weighted by (h/order)².
        """
        order = u.space.globalorder
        flux, averaged = self.a * ng.grad(u), ng.GridFunction(ng.HDiv(self.mesh, order=order))
        averaged.Set(flux)
        residual = self.f + ng.div(averaged) - (0 if self.c is None else self.c * u)
        weighted, change = residual * ng.specialcf.mesh_size / (2 * order), flux - averaged
        density = change * (self.resistance * change) + weighted * weighted / self.a_size
        errors = ng.Integrate(density.Compile(), self.mesh, order=2 * order + self.extra, element_wise=True)
        return np.array(errors.NumPy())

    def density(self, u: Any, v: Any) -> ng.CF:
        """a∇u·∇v + c·u·v."""
        diffusion = (self.a * ng.grad(u)) * ng.grad(v)
        return diffusion if self.c is None else diffusion + self.c * u * v
