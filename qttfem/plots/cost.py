"""What accuracy costs on one domain: energy error against time and against memory."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.io.drawing import literal
from qttfem.plots.series import all_curves
from qttfem.plots.style import add_legend, label, panels, styled


@styled
def draw_cost(domain: str, runs: pd.DataFrame) -> Figure:
    """From the domain's runs. Each curve joins one solver's grids, from coarse to fine."""
    figure, (time, memory) = panels(2, height=2.7)
    figure.suptitle(literal(domain), fontweight="bold", x=0.01, ha="left")
    # ttpy is handed a finished system, so only its own call counts.
    seconds = runs.solve_cpu_seconds.where(runs.solver == "ttpy").fillna(runs.cpu_seconds)
    # Its runs at every ε form one series.
    runs = runs.assign(error=runs.error.abs(), cpu_seconds=seconds, eps=runs.eps.where(runs.solver != "ttpy"))
    all_curves(time, runs, "cpu_seconds", "error")
    label(time, "(a) Error against time", "CPU time (s)", "$|E_h - E|$")
    all_curves(memory, runs, "peak_mb", "error")
    label(memory, "(b) Error against memory", "Peak memory (MB)", "$|E_h - E|$")
    return add_legend(figure)
