"""From which side each method's energy approaches the true one."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.curves import curve
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import DISCRETISATIONS
from qttfem.plots.style import GREY, domain_panels, label, styled


@styled
def draw_bounds(methods: Mapping[str, pd.DataFrame]) -> Figure:
    """From the runs of each of the `DISCRETISATIONS`. The axis is logarithmic on both sides of 0."""
    figure, parts = domain_panels(pd.concat(methods.values()))
    for ax, title, own in parts:
        sizes = []
        for (name, runs), options in zip(methods.items(), DISCRETISATIONS, strict=True):
            rows = runs[runs.domain.isin(own.domain)]
            rows = rows.assign(error=rows.error / rows.reference.abs())
            curve(ax, rows, "vertices", "error", log=False, **options | {"label": name})
            sizes += [abs(error) for error in rows.error if abs(error) > 0]
        label(ax, title, "Vertices", "$(E_h - E)/E$", log="x")
        if sizes:
            low, high = 2 * np.floor(np.log10(min(sizes)) / 2), np.log10(max(sizes))
            ax.set_yscale("symlog", linthresh=10**low, linscale=1.2)
            powers = 10 ** np.arange(low, high + 1, 2 if high - low < 8 else 4)
            ax.set(yticks=[*-powers, 0, *powers], ylim=(-4 * 10**high, 4 * 10**high))
            ax.axhline(0, color=GREY, linewidth=0.8)
    return add_legend(figure)
