"""The least time, or memory, in which each entrant reaches each accuracy."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qttfem.plots.legends import add_legend
from qttfem.plots.looks import entrant_look
from qttfem.plots.style import domain_panels, label, styled
from qttfem.study.scoring.race import OURS

UNITS = {"cpu_seconds": "CPU time (s)", "peak_mb": "Peak memory (MB)"}


@styled
def draw_race(race: pd.DataFrame, cost: str) -> Figure:
    """A panel for each domain, with `cost`, a key of `UNITS`, against the accuracy."""
    figure, parts = domain_panels(race)
    for ax, title, own in parts:
        race_panel(ax, title, own, cost)
    return add_legend(figure)


def race_panel(ax: Axes, title: str, race: pd.DataFrame, cost: str) -> None:
    """One domain's rows of the race, with accuracy growing to the right."""
    cost_curves(ax, race, "accuracy", cost)
    label(ax, title, "Relative energy error", UNITS[cost], log="y")
    if ax.lines:
        digits = np.round(-np.log10(race.accuracy))
        ticks = np.arange(digits.min(), digits.max() + 1, 1 + np.ptp(digits) // 5)
        ax.set(xscale="log", xlim=(2 * race.accuracy.max(), race.accuracy.min() / 2), xticks=10**-ticks)
        ax.set_xticks([], minor=True)


def cost_curves(ax: Axes, race: pd.DataFrame, x: str, cost: str) -> None:
    """A curve for each entrant. A time is the median of its repeats, and a bar spans them."""
    ours_first = race.assign(theirs=race.family != OURS).sort_values(["theirs", "place", x])
    for _, rows in ours_first[ours_first[cost] > 0].groupby("label", sort=False):
        look = entrant_look(rows.iloc[0])
        ax.plot(rows[x], rows[cost], **look)
        if cost == "cpu_seconds":
            ax.vlines(rows[x], rows.cpu_seconds_min, rows.cpu_seconds_max, look["color"], linewidth=0.8)
