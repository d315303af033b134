"""DOLFINx on uniform meshes with all settings fixed but `vertices`, as the paper's figures use it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qttfem.solvers import dolfinx
from qttfem.solvers._checks import with_defaults

if TYPE_CHECKING:
    from qttfem.problem.domain import Domain
    from qttfem.solvers.with_dolfinx.forms import Forms


def check(**settings: Any) -> dict[str, Any]:
    return {"vertices": dolfinx.check(**with_defaults(settings, {"vertices": None}))["vertices"]}


@dataclass(frozen=True)
class Fixed:
    """The functions of solvers/dolfinx.py that depend on the fixed settings."""

    degree: int
    linear_solver: str

    def solve(self, problem: Domain, vertices: int, prepared: Forms | None = None) -> dict[str, Any]:
        return dolfinx.solve(
            problem, prepared or self.prepare(problem, vertices), vertices=vertices, **vars(self)
        )

    def prepare(
        self,
        problem: Domain,
        vertices: int,
        mesh_folder: Path | None = None,
        forms_folder: Path | None = None,
    ) -> Forms:
        return dolfinx.prepare(problem, mesh_folder, forms_folder, True, vertices=vertices, **vars(self))

    def compile_forms(self, problem: Domain, folder: Path) -> None:
        dolfinx.compile_forms(problem, folder, self.degree, one_rule=True)

    def forms_key(self) -> str:
        return f"P{self.degree}-one-rule"

    def memory_mb(self, vertices: int) -> float:
        return dolfinx.memory_mb(vertices=vertices, **vars(self))
