"""Curves: which runs form one, its name and look, and the mark on a point that failed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex

from qttfem.plots.style import FAILED, GREY

GOOD = ("converged", "done")

# ε = 1e-3 … 1e-12, from the colour-blind safe palettes of Okabe and Ito and of Paul Tol. Markers differ too.
_EPS_COLOURS = LinearSegmentedColormap.from_list(
    "eps",
    "#E69F00 #D55E00 #CC79A7 #009E73 #999933 #56B4E9 #882255 #0072B2 #44AA99 #AA4499".split(),  # noqa: SIM905
    N=901,
)
_EPS_MARKERS = "v^<D>phoPd"
_SOLVERS: dict[str, dict[str, Any]] = {
    "paper": {"label": "QTT paper"},
    "stable": {"label": "QTT stable", "color": "#332288", "marker": "*", "markersize": 6.5, "zorder": 1.9},
    "ttpy": {"label": "ttpy", "color": "#BB5566", "marker": "o", "linestyle": "", "markerfacecolor": "white"},
    "dolfinx-direct": {"label": "DOLFINx P1, direct", "color": "black", "marker": "s"},
    "dolfinx-cg": {
        "label": "DOLFINx P1, multigrid",
        "color": "black",
        "marker": "s",
        "linestyle": "--",
        "markerfacecolor": "white",
    },
    "dolfinx-p2": {"label": "DOLFINx P2", "color": GREY, "marker": "^", "linestyle": "-."},
}
MIDPOINT: dict[str, Any] = {"label": "QTT, midpoint rule", "color": "#004488", "marker": "o"}
GAUSS: dict[str, Any] = {"label": "QTT, 2×2 Gauss", "color": "#BB5566", "marker": "D", "linestyle": "--"}


def spell(eps: float) -> str:
    """ε as people write it: 1e-8, 2.5e-7."""
    mantissa, exponent = f"{eps:.1e}".split("e")
    return f"{mantissa.removesuffix('.0')}e{int(exponent)}"


def look(solver: str, eps: float = np.nan, name: str = "") -> dict[str, Any]:
    """Matplotlib's options for a series. One ε has one colour and marker, whatever the figure or solver."""
    options = _SOLVERS[solver] | {"label": name or _SOLVERS[solver]["label"]}
    if not np.isnan(eps):
        place = float(np.clip(-np.log10(eps) - 3, 0, 9))
        options |= {"color": to_hex(_EPS_COLOURS(round(100 * place))), "marker": _EPS_MARKERS[round(place)]}
        options |= {"label": f"{options['label']}, ε = {spell(eps)}", "markersize": 3.6}
        if solver == "stable":
            options["linestyle"] = "--"
    return options


def each_series(runs: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The look and the rows, coarsest first, of each solver at each fixed ε, loosest first."""
    for solver in _SOLVERS:
        rows = runs[runs.solver == solver].sort_values("vertices")
        fixed = rows.eps.where(~rows.eps_auto).fillna(0)
        for eps in sorted(set(fixed), reverse=True):
            yield look(solver, eps or np.nan), rows[fixed == eps]


def curve(ax: Axes, rows: pd.DataFrame, x: str, y: str, *, log: bool = True, **options: Any) -> None:
    """Column `y` against column `x`. A failed row gets a cross: at its value, or else on the top edge.

    Skipped rows are left out, as are values that a logarithmic axis (`log`) cannot show.
    """
    rows = rows[(rows.status != "skipped") & (rows[x] > 0)]
    shown = rows[y] > 0 if log else rows[y].notna()
    good = rows.status.isin(GOOD)
    if shown.any():
        ax.plot(rows[x][shown], rows[y][shown], **options)
    if good.all():
        return
    cross: dict[str, Any] = {"linestyle": "", "marker": "X", "markersize": 6, "markeredgewidth": 0.6}
    ax.plot([], [], label=FAILED, color="black", markerfacecolor="white", **cross)
    cross |= {"markerfacecolor": options.get("color"), "markeredgecolor": "black", "zorder": 4}
    ax.plot(rows[x][~good & shown], rows[y][~good & shown], **cross)
    if len(edge := rows[x][~good & ~shown]):
        ax.plot(edge, np.ones(len(edge)), transform=ax.get_xaxis_transform(), clip_on=False, **cross)


def all_curves(ax: Axes, runs: pd.DataFrame, x: str, y: str) -> None:
    """A curve for each series in `runs`."""
    for options, rows in each_series(runs):
        curve(ax, rows, x, y, **options)


def linear_elements(runs: pd.DataFrame) -> pd.DataFrame:
    """DOLFINx's P1 runs, one for each mesh: both of its solvers give the same energy."""
    rows = runs[runs.solver.isin(["dolfinx-direct", "dolfinx-cg"]) & (runs.status == "converged")]
    return rows.drop_duplicates(["domain", "vertices"]).sort_values("vertices")


def discretisations(levels: pd.DataFrame, runs: pd.DataFrame) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """The look and the rows of QTT with each quadrature, from `levels`, and of P1 elements, from `runs`."""
    return [
        (MIDPOINT, levels[levels.quadrature == "midpoint"]),
        (GAUSS, levels[levels.quadrature == "gauss"]),
        (look("dolfinx-direct", name="DOLFINx P1"), linear_elements(runs)),
    ]
