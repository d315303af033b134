"""Drawing rows of a table as a curve, with a cross on each run that failed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from qttfem.plots.legends import FAILED
from qttfem.plots.looks import Look, series_look
from qttfem.study.scoring.race import OURS
from qttfem.study.scoring.refinement import FINISHED


def each_series(runs: pd.DataFrame) -> Iterator[tuple[Look, pd.DataFrame]]:
    """The look and the rows, coarsest first, of each `series`: ours before the others, loosest ε first."""
    runs = runs.assign(theirs=runs.family != OURS)
    others = sorted(set(runs.place[runs.theirs]))
    ordered = runs.sort_values(["theirs", "place", "fixed_eps"], ascending=[True, True, False])
    for _, rows in ordered.groupby("series", sort=False):
        first = rows.iloc[0]
        yield (
            series_look(first, others.index(first.place) if first.theirs else 0),
            rows.sort_values("vertices"),
        )


def curve(ax: Axes, rows: pd.DataFrame, x: str, y: str, *, log: bool = True, **options: Any) -> None:
    """Column `y` against column `x`. A failed row gets a cross: at its value, or else on the top edge.

    Skipped rows are left out, as are values that a logarithmic axis (`log`) cannot show.
    """
    rows = rows[(rows.status != "skipped") & (rows[x] > 0)]
    shown = rows[y] > 0 if log else rows[y].notna()
    good = rows.status.isin(FINISHED)
    if shown.any():
        ax.plot(rows[x][shown], rows[y][shown], **options)
    if good.all():
        return
    cross: dict[str, Any] = {"linestyle": "", "marker": "X", "markersize": 6, "markeredgewidth": 0.6}
    ax.plot([], [], label=FAILED, color="black", markerfacecolor="white", **cross)
    cross |= {"markerfacecolor": options.get("color"), "markeredgecolor": "black", "zorder": 4}
    ax.plot(rows[x][~good & shown], rows[y][~good & shown], **cross)
    if len(edge := rows[x][~good & ~shown]):
        ax.plot(edge, np.ones(len(edge)), transform=ax.get_xaxis_transform(), clip_on=False, **cross)


def all_curves(ax: Axes, runs: pd.DataFrame, x: str, y: str) -> None:
    """A curve for each series in `runs`."""
    for options, rows in each_series(runs):
        curve(ax, rows, x, y, **options)
