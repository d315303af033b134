"""Legends, placed under the panels where they cannot cover data."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

FAILED = "Failed run"
_LAST = ("Slope", "Bound", "Uncertainty", "Periods", "Did not", FAILED)  # Guides and marks follow the curves.


def add_legend(figure: Figure) -> Figure:
    """One legend for all panels. The figure grows to make room."""
    if entries := _entries(*figure.axes):
        width, height = figure.get_size_inches()
        widest = max(map(len, entries))
        rows = math.ceil(len(entries) / max(1, int(width / (0.5 + 0.056 * widest))))
        figure.set_size_inches(width, height + 0.1 + 0.17 * rows)
        columns = math.ceil(len(entries) / rows)
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
    return figure


def legend_under(ax: Axes) -> None:
    """A panel's own legend, in one column."""
    if entries := _entries(ax):
        below = ax.transAxes + ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below}
        ax.legend(entries.values(), entries, borderaxespad=0, labelspacing=0.25, **place)


def _entries(*axes: Axes) -> dict[str, Line2D]:
    lines = {str(line.get_label()): line for ax in axes for line in ax.lines}
    names = [name for name in lines if not name.startswith(("_child", "_nolegend_"))]
    return {name: lines[name] for name in sorted(names, key=lambda name: name.startswith(_LAST))}
