"""The time to build B and g, against d."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.curves import curve
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import eps_look
from qttfem.plots.style import domain_panels, label, styled, whole_numbers


@styled
def draw_assembly(assembly: pd.DataFrame) -> Figure:
    """A panel for each domain. Both axes are linear, so that a cost of O(log n) is a straight line."""
    figure, parts = domain_panels(assembly)
    for ax, title, own in parts:
        for eps in sorted(set(own.eps), reverse=True):
            curve(ax, own[own.eps == eps].sort_values("d"), "d", "cpu_seconds", **eps_look(eps, "QTT"))
        label(ax, title, "$d$, for $4^d$ vertices a patch", "Assembly, CPU time (s)", log="")
        ax.set_ylim(bottom=0)
        whole_numbers(ax)
    return add_legend(figure)
