"""The paper's last figure: eranks of the blocks, eranks of the global system, and the energy itself."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qttfem.io.drawing import literal
from qttfem.plots.curves import curve
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import LINEAR, MIDPOINT
from qttfem.plots.style import GREY, label, markers, panels, styled
from qttfem.study.wording import spell

_BLOCKS = {"A_m": ("$A_m$", "#6699CC"), "B_mm": ("$B_{mm}$", "#994455"), "B_mp": ("$B_{mp}$", "#DDAA33")}
_SYSTEM = {"B": ("$B$", "#222255"), "g": ("$g$", "#117733"), "g_m": ("$g_m$", "#EE99AA")}


@styled
def draw_eranks(eranks: pd.DataFrame, midpoint: pd.DataFrame, linear: pd.DataFrame) -> Figure:
    """From `eranks` at one ε for each domain, and one domain's runs of QTT and of P1 elements."""
    figure, (blocks, system, energy) = panels(3, height=2.4)
    tolerance = f", ε = {spell(eranks.eps.iloc[0])}" if eranks.eps.nunique() == 1 else ""
    _draw_ranks(blocks, eranks, _BLOCKS, f"(a) Blocks{tolerance}")
    _draw_ranks(system, eranks, _SYSTEM, f"(b) System{tolerance}")
    for name, options in markers(list(eranks.domain.unique())).items():
        system.plot([], [], color=GREY, label=literal(name), mfc="white", **options)

    runs = pd.concat([midpoint, linear])
    for options, rows in ((MIDPOINT, midpoint), (LINEAR, linear)):
        curve(energy, rows, "vertices", "energy", log=False, **options)
    for reference in runs.reference.dropna().unique():
        energy.axhline(reference, color=GREY, linewidth=0.8, zorder=1, label="Reference energy")
    title = ", ".join(["(c) Energy", *map(literal, runs.domain.unique())])
    label(energy, title, "Vertices", "$E_h$", log="x")
    return add_legend(figure)


def _draw_ranks(ax: Axes, eranks: pd.DataFrame, operators: dict[str, tuple[str, str]], title: str) -> None:
    for name, options in markers(list(eranks.domain.unique())).items():
        rows = eranks[eranks.domain == name].sort_values("d")
        for operator, (symbol, colour) in operators.items():
            curve(
                ax, rows, "vertices", f"erank_{operator}", color=colour, markersize=3, mfc="white", **options
            )
            ax.plot([], [], color=colour, linewidth=2.5, label=symbol)
    label(ax, title, "Vertices", "Erank")
