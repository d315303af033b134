"""The paper's benchmark of one domain: energy error, erank of B, and peak memory."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from qttfem.io.drawing import literal
from qttfem.plots.curves import all_curves, curve, each_series
from qttfem.plots.legends import legend_under
from qttfem.plots.looks import eps_look
from qttfem.plots.style import GREY, label, markers, panels, slope_guide, styled
from qttfem.study.scoring.race import OURS
from qttfem.study.wording import spell


@styled
def draw_benchmark(domain: str, errors: pd.DataFrame, eranks: pd.DataFrame, memory: pd.DataFrame) -> Figure:
    """From the domain's rows for each panel. The middle one needs eranks at several ε on one grid."""
    swept = eranks[eranks.groupby("d").eps.transform("nunique") > 1]
    entries = max(errors.series.nunique() + 2, swept.d.nunique(), 4)
    figure, (first, *middle, last) = panels(3 if len(swept) else 2, height=2.7 + 0.14 * entries)
    figure.suptitle(literal(domain), fontweight="bold", x=0.01, ha="left")
    _draw_errors(first, errors.assign(error=errors.error.abs()))
    for ax in middle:
        _draw_eranks(ax, swept)
    _draw_memory(last, memory, "(c)" if middle else "(b)")
    for ax in figure.axes:
        legend_under(ax)
    return figure


def _draw_errors(ax: Axes, runs: pd.DataFrame) -> None:
    all_curves(ax, runs, "vertices", "error")
    runs = runs[runs.status == "converged"]
    # Rounding can cancel the grid's error by chance, so the guide follows the median and not the lowest.
    constant = (runs.error * runs.vertices).groupby(runs.solver).median().min()
    slope_guide(ax, runs.vertices, constant / runs.vertices, -1, "Slope of second order")
    label(ax, "(a) Energy error", "Vertices", "$|E_h - E|$")


def _draw_eranks(ax: Axes, eranks: pd.DataFrame) -> None:
    for d, options in markers(sorted(set(eranks.d))).items():
        rows = eranks[eranks.d == d].sort_values("eps")
        curve(ax, rows, "eps", "erank_B", color=GREY, label=f"d = {d:.0f}", mfc="white", **options)
    label(ax, "(b) Erank of $B$", "Tolerance ε", "Erank", log="x")
    ax.invert_xaxis()


def _draw_memory(ax: Axes, runs: pd.DataFrame, letter: str) -> None:
    """On linear axes, as the authors draw it. A solver's curves for all its ε lie close, and look alike."""
    runs = runs.assign(millions=runs.vertices / 1e6, peak_gb=runs.peak_mb / 1024)
    for options, rows in each_series(runs):
        name = rows.label.iloc[0]
        tolerances = runs.fixed_eps[runs.label == name].dropna()
        if rows.fixed_eps.notna().all() and tolerances.nunique() > 1:
            options = eps_look(tolerances.min(), name) | {"linewidth": 0.7, "markersize": 2.5}
            options["label"] = f"{literal(name)},\nε = {spell(tolerances.max())} to {spell(tolerances.min())}"
        curve(ax, rows, "millions", "peak_gb", **options)
    label(ax, f"{letter} Peak memory", "Millions of vertices", "GB", log="")
    ax.set_ylim(bottom=0)
    if (largest_mesh := runs.millions[runs.family != OURS].max()) > 0:  # Our grids may be far larger.
        ax.set_xlim(0, 1.1 * largest_mesh)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
