"""The paper's first figure: each domain with its patches and its solution."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from qttfem.api.solution import Solution
from qttfem.io.drawing import draw_patches, draw_solution, literal
from qttfem.plots.style import panels, styled
from qttfem.problem.domain import Domain


@styled
def draw_domains(pictures: Mapping[str, Solution | Domain]) -> Figure:
    """A panel for each name, with its solution, or with the patches alone if there is only the domain."""
    figure, axes = panels(len(pictures), height=2.7 if len(pictures) in (1, 2, 4) else 1.9)
    for ax, (name, picture) in zip(axes, pictures.items(), strict=False):
        drawn = draw_patches(picture, ax) if isinstance(picture, Domain) else draw_solution(picture, ax)
        drawn.set_title(literal(name))
        for patch_number in list(drawn.texts):  # They would crowd so small a panel.
            patch_number.remove()
    return figure
