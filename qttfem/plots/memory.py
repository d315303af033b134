"""Memory over time, as memory-profiler sampled it."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.curves import curve, each_series
from qttfem.plots.legends import add_legend
from qttfem.plots.style import domain_panels, label, styled


@styled
def draw_memory(runs: pd.DataFrame, traces: pd.DataFrame) -> Figure:
    """A panel for each domain, with the trace of each series' largest run. A marker shows where it ended."""
    runs = runs[runs.run.isin(traces.run)]
    figure, parts = domain_panels(runs)
    for ax, title, own in parts:
        for options, rows in each_series(own):
            largest = rows.iloc[-1]
            trace = traces[traces.run == largest.run].sort_values("seconds")
            ax.plot(trace.seconds, trace.memory_mb, markevery=[-1], **options)
            if largest.status != "converged":
                end = trace.tail(1).assign(status=largest.status)
                curve(ax, end, "seconds", "memory_mb", color=options["color"])
        label(ax, title, "Time (s)", "Resident memory (MB)", log="y")
    return add_legend(figure)
