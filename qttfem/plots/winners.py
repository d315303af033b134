"""The map of a study: who wins on each problem at each accuracy, and by how much."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from qttfem.io.drawing import literal
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import entrant_look
from qttfem.plots.style import GREY, TEXT_WIDTH, label, styled
from qttfem.study.scoring.race import ACCURACIES
from qttfem.study.wording import factor, spell

ROW_HEIGHT = 0.19  # Inches.


@styled
def draw_winners(fastest: pd.DataFrame, leanest: pd.DataFrame) -> Figure:
    """From the winners by time and by memory, each with its `place`."""
    height = 2 * (0.75 + ROW_HEIGHT * max(fastest.domain.nunique(), 1))
    figure = Figure((TEXT_WIDTH, height), layout="constrained")
    _draw_map(figure.add_subplot(2, 1, 1), fastest, "(a) The fastest, and its lead over the next solver")
    _draw_map(figure.add_subplot(2, 1, 2), leanest, "(b) The least memory, and its lead over the next solver")
    return add_legend(figure)


def _draw_map(ax: Axes, winners: pd.DataFrame, title: str) -> None:
    domains = list(winners.domain.unique())
    accuracies = [one for one in ACCURACIES if winners.accuracy.min() <= one <= winners.accuracy.max()]
    for cell in winners.itertuples():
        look, x, y = entrant_look(cell), accuracies.index(cell.accuracy), domains.index(cell.domain)
        ax.add_patch(Rectangle((x - 0.47, y - 0.45), 0.94, 0.9, facecolor=look["color"], in_layout=False))
        dark = np.dot(to_rgb(look["color"]), (0.3, 0.59, 0.11)) < 0.55
        text = "alone" if not cell.runner_up else "tie" if cell.close else factor(cell.lead)
        ink = "white" if dark else "black"
        ax.text(x, y, text, ha="center", va="center_baseline", fontsize=6.5, color=ink, in_layout=False)
    for cell in winners.drop_duplicates("label").itertuples():
        look = entrant_look(cell)
        ax.plot([], [], color=look["color"], label=look["label"], linewidth=7, solid_capstyle="butt")
    if not domains:
        label(ax, title, "", "")
        return
    ax.set(title=title, xlim=(-0.5, len(accuracies) - 0.5), ylim=(len(domains) - 0.5, -0.5))
    ax.set_xticks(range(len(accuracies)), map(spell, accuracies))
    ax.set_yticks(range(len(domains)), map(literal, domains))
    ax.set_xlabel("Relative energy error", color=GREY)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
