"""What accuracy costs on one domain: every run's error against its time and against its memory."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qttfem.io.drawing import literal
from qttfem.plots.curves import curve
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import Look, entrant_look
from qttfem.plots.style import GREY, label, panels, styled


@styled
def draw_cost(domain: str, runs: pd.DataFrame) -> Figure:
    """From the domain's runs. No error is drawn below the reference's uncertainty."""
    figure, (time, memory) = panels(2, height=2.7)
    figure.suptitle(literal(domain), fontweight="bold", x=0.01, ha="left")
    size = runs.reference.abs().where(runs.reference != 0)
    runs = runs.assign(
        error=runs.error.abs().clip(lower=runs.uncertainty) / size, floor=runs.uncertainty / size
    )
    for ax, cost, title, unit in (
        (time, "cpu_seconds", "(a) Error against time", "CPU time (s)"),
        (memory, "peak_mb", "(b) Error against memory", "Peak memory (MB)"),
    ):
        for _, rows in runs.groupby("label", sort=False):
            _draw_entrant(ax, rows, cost)
        if runs.error.min() < 30 * runs.floor.max():
            ax.axhline(runs.floor.max(), color=GREY, linewidth=0.8, label="Uncertainty of the reference")
        label(ax, title, unit, "Relative energy error")
    return add_legend(figure)


def _draw_entrant(ax: Axes, runs: pd.DataFrame, cost: str) -> None:
    """A dot at each run's error, and a line through the accuracy of those that beat every cheaper run."""
    look, runs = entrant_look(runs.iloc[0]), runs.sort_values(cost)
    credited = runs[(runs.accuracy > 0) & (runs[cost] > 0)]
    best = credited[credited.accuracy < 0.9 * credited.accuracy.cummin().shift(fill_value=np.inf)]
    dots: Look = look | {"linestyle": "", "markersize": 2.4}
    curve(ax, runs, cost, "error", **dots)
    if len(best):
        ax.plot(best[cost], best.accuracy, **look)
