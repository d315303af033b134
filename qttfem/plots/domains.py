"""The paper's first figure: each domain with its patches and its solution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from qttfem.io.drawing import draw_solution, literal
from qttfem.plots.style import panels, styled

if TYPE_CHECKING:
    from qttfem.api.solution import Solution


@styled
def draw_domains(solutions: Mapping[str, Solution]) -> Figure:
    """A panel for each solution, by its domain's name in the study."""
    figure, axes = panels(len(solutions), height=2.7 if len(solutions) in (1, 2, 4) else 1.9)
    for ax, (name, solution) in zip(axes, solutions.items(), strict=False):
        draw_solution(solution, ax).set_title(literal(name))
    return figure
