"""How far the authors' published energies and eranks lie from ours."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.io.drawing import literal
from qttfem.plots.legends import add_legend
from qttfem.plots.looks import eps_look
from qttfem.plots.style import GREY, label, markers, panels, styled, whole_numbers
from qttfem.study.wording import spell

LAST_DIGIT = 1e-12  # Of the published energies.


@styled
def draw_published(energies: pd.DataFrame, eranks: pd.DataFrame, tolerance: float) -> Figure:
    """Both tables have `d`, `published` and `ours`. Energies have `domain` and `ttpy`, eranks `eps`."""
    figure, (energy, rank) = panels(2)
    for column, who, colour in (("ours", "Ours", "#004488"), ("ttpy", "ttpy", "#BB5566")):
        for name, options in markers(list(energies.domain.unique())).items():
            rows = energies[energies.domain == name]
            gaps = (rows[column] - rows.published).abs().clip(lower=LAST_DIGIT)
            if (shown := gaps > 0).any():
                energy.plot(
                    rows.d[shown], gaps[shown], color=colour, label=f"{who}, {literal(name)}", **options
                )
    if energy.lines:
        energy.axhline(tolerance, color=GREY, linewidth=0.8, label=f"Bound for agreement, {spell(tolerance)}")
    label(energy, "(a) Energies", "$d$", "|Energy − published|", log="y")

    for eps in sorted(set(eranks.eps), reverse=True):
        rows = eranks[eranks.eps == eps]
        rank.plot(rows.d, rows.ours, **eps_look(eps, "Ours"))
    if len(eranks):
        rank.plot(eranks.d, eranks.published, "_", color="black", markersize=11, label="Published erank")
    label(rank, "(b) Erank of the star's $B$", "$d$", "Erank", log="")
    whole_numbers(energy)
    whole_numbers(rank)
    return add_legend(figure)
