"""The order of convergence with each quadrature."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.curves import curve
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import GAUSS, MIDPOINT
from qttfem.plots.style import domain_panels, label, slope_guide, styled


@styled
def draw_order(levels: pd.DataFrame) -> Figure:
    """A panel for each domain, from its runs `levels`, one for each grid and quadrature."""
    levels = levels.assign(cells=2.0**levels.d - 1, error=(levels.error / levels.reference).abs())
    figure, parts = domain_panels(levels)
    for ax, title, own in parts:
        for quadrature, options in (("midpoint", MIDPOINT), ("gauss", GAUSS)):
            curve(ax, own[own.quadrature == quadrature], "cells", "error", **options)
        slope_guide(ax, own.cells, own.error, -2, "Slope of second order")
        label(ax, title, "$1/h = 2^d - 1$", "Relative energy error")
    return add_legend(figure)
