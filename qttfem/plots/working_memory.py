"""Peak memory less what the imports take."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.curves import all_curves
from qttfem.plots.legends import add_legend
from qttfem.plots.style import domain_panels, label, styled


@styled
def draw_working_memory(runs: pd.DataFrame) -> Figure:
    """A panel for each domain."""
    runs = runs.assign(working_mb=runs.peak_mb - runs.import_mb)
    figure, parts = domain_panels(runs)
    for ax, title, own in parts:
        all_curves(ax, own, "vertices", "working_mb")
        label(ax, title, "Vertices", "Peak less imports (MB)")
    return add_legend(figure)
