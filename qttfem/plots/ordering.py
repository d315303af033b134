"""The largest rank of B in z-order and in row-by-row order."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.curves import curve
from qttfem.plots.legends import add_legend
from qttfem.plots.style import GREY, domain_panels, label, styled, whole_numbers


@styled
def draw_ordering(ordering: pd.DataFrame) -> Figure:
    """A panel for each domain."""
    figure, parts = domain_panels(ordering)
    for ax, title, own in parts:
        own = own.sort_values("d")
        curve(ax, own, "d", "max_rank_z", label="Z-order", color="#004488", marker="o")
        curve(ax, own, "d", "max_rank_rows", label="Row by row", color="#BB5566", marker="s", linestyle="--")
        bound = own.assign(rank=2.0**own.d, status="done")
        curve(ax, bound, "d", "rank", label="Bound, $2^d$", color=GREY, linestyle=":")
        label(ax, title, "$d$", "Largest rank of $B$", log="y")
        whole_numbers(ax)
    return add_legend(figure)
