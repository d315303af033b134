"""The paper's benchmark of one domain: energy error, erank of B, and peak memory."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qttfem.io.drawing import literal
from qttfem.plots.series import all_curves, curve
from qttfem.plots.style import GREY, add_legend, label, markers, panels, slope_guide, styled


@styled
def draw_benchmark(domain: str, runs: pd.DataFrame, eranks: pd.DataFrame) -> Figure:
    """From the domain's rows of both tables. The middle panel needs eranks at several ε on one grid."""
    swept = eranks[eranks.groupby("d").eps.transform("nunique") > 1]
    figure, (error, *middle, memory) = panels(3 if len(swept) else 2, height=2.7)
    figure.suptitle(literal(domain), fontweight="bold", x=0.01, ha="left")
    runs = runs.assign(error=runs.error.abs()).query("solver != 'dolfinx-p2'")
    _draw_errors(error, runs)
    for ax in middle:
        _draw_eranks(ax, swept)
    all_curves(memory, runs, "vertices", "peak_mb")
    label(memory, f"({'c' if middle else 'b'}) Peak memory", "Vertices", "MB")
    return add_legend(figure)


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
        curve(ax, rows, "eps", "erank_B", color=GREY, label=f"Erank at d = {d:.0f}", mfc="white", **options)
    label(ax, "(b) Erank of $B$", "Tolerance ε", "Erank", log="x")
    ax.invert_xaxis()
