"""What a periodic material costs as its periods get more and finer."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qttfem.io.drawing import literal
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import Look, entrant_look
from qttfem.plots.race import UNITS, cost_curves
from qttfem.plots.style import label, panels, styled
from qttfem.study.wording import spell

_UNITS = UNITS | {"max_rank": "Largest rank"}


@styled
def draw_periods(attempts: pd.DataFrame, accuracy: float) -> Figure:
    """A row of panels for each `shape`, from the race's rows at `accuracy`, each with its `periods`.

    An entrant that tried a problem and did not reach the accuracy has a row without costs.
    """
    shapes = list(attempts.groupby("shape", sort=False)) or [("", attempts)]
    figure, axes = panels(len(_UNITS) * len(shapes), columns=len(_UNITS))
    figure.suptitle(f"To a relative energy error of {spell(accuracy)}", fontweight="bold", x=0.01, ha="left")
    cells = ((str(shape), rows, cost) for shape, rows in shapes for cost in _UNITS)
    for ax, (shape, rows, cost) in zip(axes, cells, strict=True):
        periods_panel(ax, literal(shape), rows, cost)
    return add_legend(figure)


def periods_panel(ax: Axes, title: str, attempts: pd.DataFrame, cost: str) -> None:
    """One shape's `cost` against its periods. Only powers of two are joined."""
    cost_curves(ax, attempts[attempts.binary], "periods", cost)
    for row in attempts[~attempts.binary & (attempts[cost] > 0)].itertuples():
        apart: Look = {"marker": "D", "linestyle": "", "markerfacecolor": "white"}
        look: Look = entrant_look(row) | apart | {"label": "_nolegend_"}
        ax.plot(row.periods, getattr(row, cost), **look)
        ax.plot([], [], color="black", label="Periods that are no power of two", **apart)
    if cost != "max_rank":
        for _, rows in attempts[attempts.cpu_seconds.isna()].groupby("label", sort=False):
            _mark_misses(ax, rows)
    label(ax, title, "Periods a side", _UNITS[cost], log="x" if cost == "max_rank" else "xy")
    if cost == "max_rank":
        ax.set_ylim(bottom=0)


def _mark_misses(ax: Axes, rows: pd.DataFrame) -> None:
    look = entrant_look(rows.iloc[0])
    cross: Look = {
        "linestyle": "",
        "marker": "X",
        "markersize": 6,
        "markeredgewidth": 0.6,
        "markeredgecolor": "black",
    }
    edge: Look = {"transform": ax.get_xaxis_transform(), "clip_on": False, "markerfacecolor": look["color"]}
    ax.plot(rows.periods, np.ones(len(rows)), **cross, **edge)
    ax.plot([], [], label="Did not reach the accuracy", markerfacecolor="white", **cross)
    ax.plot([], [], **look)
