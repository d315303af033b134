"""One figure of where QTT loses and where it wins, from two studies."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.legends import legend_under
from qttfem.plots.periods import periods_panel
from qttfem.plots.race import race_panel
from qttfem.plots.style import panels, styled
from qttfem.study.wording import spell


@styled
def draw_summary(smooth: pd.DataFrame, periodic: pd.DataFrame, accuracy: float) -> Figure:
    """From the race on a domain with smooth data, and the attempts at `accuracy` on a periodic material."""
    periodic = periodic.assign(place=_places_after(smooth, periodic))
    entries = max(smooth.label.nunique(), periodic.label.nunique() + 2)
    figure, (left, right) = panels(2, height=2.7 + 0.14 * entries)
    race_panel(left, "(a) Poisson's equation on the star", smooth, "cpu_seconds")
    periods_panel(
        right, f"(b) A periodic material, to an error of {spell(accuracy)}", periodic, "cpu_seconds"
    )
    legend_under(left)
    legend_under(right)
    return figure


def _places_after(first: pd.DataFrame, second: pd.DataFrame) -> pd.Series:
    """The places of the `second` study's entrants, so that one look means one entrant in both panels."""
    known = dict(zip(first.label, first.place, strict=True))
    return second.label.map(known).fillna(second.place + max(first.place, default=0) + 1)
