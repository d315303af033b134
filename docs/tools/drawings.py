"""The two drawings of docs/ideas.md: python drawings.py Z_ORDER.png TRAIN.png"""

import sys
from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from qttfem.plots.style import GREY, save_figure, styled

INK = "#004488"
TINTS = ("#b9dfe6", "#f6dfae", "#f2c9cf")  # Of the digits z₀, z₁ and z₂, in both drawings.
DIGITS = (2, 1, 3)  # z₀, z₁ and z₂ of the node that both drawings follow.
RANKS = (1, 3, 4, 1)
SUBSCRIPTS = "₀₁₂"


def _node(digits: list[int] | tuple[int, ...]) -> tuple[int, int]:
    """(i, j) from the digits z_k = i_k + 2·j_k, finest first."""
    i = sum(z % 2 << k for k, z in enumerate(digits))
    j = sum(z // 2 << k for k, z in enumerate(digits))
    return i, j


def _grid(ax: Axes, title: str) -> None:
    ax.set(xlim=(-0.6, 7.6), ylim=(-0.6, 7.6), xticks=range(8), yticks=range(8), aspect="equal", title=title)
    ax.set(xlabel="$i$", ylabel="$j$")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)


@styled
def draw_z_order() -> Figure:
    figure = Figure((5.6, 3.2), layout="constrained")
    path, choice = figure.subplots(1, 2)
    _grid(path, "The 64 nodes in z-order")
    path.plot(*np.transpose([_node([n % 4, n // 4 % 4, n // 16]) for n in range(64)]), "o-", color=INK)

    _grid(choice, f"Node {_node(DIGITS)} has z₂ = {DIGITS[2]}, z₁ = {DIGITS[1]}, z₀ = {DIGITS[0]}")
    for k in (2, 1, 0):
        for z in range(4):
            i, j = _node([0] * k + [z, *DIGITS[k + 1 :]])
            chosen = z == DIGITS[k]
            fill = TINTS[k] if chosen else "none"
            choice.add_patch(Rectangle((i - 0.5, j - 0.5), 2**k, 2**k, fc=fill, ec=GREY, lw=0.6))
            if not chosen or k == 0:
                middle = (2**k - 1) / 2
                colour = "black" if chosen else GREY
                choice.text(i + middle, j + middle, z, ha="center", va="center", size=8 + 4 * k, c=colour)
    return figure


def _matrix(ax: Axes, left: float, middle: float, shape: tuple[int, int], fill: str) -> None:
    """A matrix as a block of unit squares."""
    for row, column in np.ndindex(shape):
        ax.add_patch(Rectangle((left + column, middle - shape[0] / 2 + row), 1, 1, fc=fill, ec=GREY, lw=0.5))


@styled
def draw_train() -> Figure:
    figure = Figure((5.6, 2.9), layout="constrained")
    ax = figure.add_subplot(aspect="equal", xlim=(-9, 39), ylim=(-22.5, 2.5))
    ax.set_axis_off()
    centred = partial(ax.text, ha="center", va="center")
    heights = -2.5 - 5 * np.arange(4)
    for z, height in enumerate(heights):
        ax.text(-6, height, f"digit {z}", color=GREY, va="center")
    stops = []
    for k, digit in enumerate(DIGITS):
        shape, centre = (RANKS[k], RANKS[k + 1]), 3 + 10 * k
        centred(centre, 1.2, f"core G{SUBSCRIPTS[k]}")
        for z, height in enumerate(heights):
            _matrix(ax, centre - shape[1] / 2, height, shape, TINTS[k] if z == digit else "white")
        centred(centre, -21.3, f"{shape[0]} × {shape[1]}", color=GREY)
        stops.append((centre - shape[1] / 2, centre + shape[1] / 2, heights[digit]))
    stops.append((28, 28, heights[DIGITS[-1]]))
    for (_, start, before), (end, _, after) in pairwise(stops):
        ax.annotate("", (end, after), (start, before), arrowprops={"arrowstyle": "->", "color": INK})
    product = " ".join(f"G{SUBSCRIPTS[k]}({digit})" for k, digit in enumerate(DIGITS))
    ax.text(28.5, heights[DIGITS[-1]], f"u{_node(DIGITS)} =\n{product}", va="center")
    return figure


if __name__ == "__main__":
    save_figure(draw_z_order(), sys.argv[1])
    save_figure(draw_train(), sys.argv[2])
