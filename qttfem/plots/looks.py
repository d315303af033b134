"""The colour, marker and name of each curve. The same entrant or ε looks the same throughout a study."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex

from qttfem.io.drawing import literal
from qttfem.plots.style import GREY
from qttfem.study.scoring.race import OURS
from qttfem.study.wording import spell

type Look = dict[str, Any]

# From the colour-blind safe palettes of Okabe and Ito and of Paul Tol. Markers differ too.
_EPS_COLOURS = LinearSegmentedColormap.from_list(
    "eps",
    "#E69F00 #D55E00 #CC79A7 #009E73 #999933 #56B4E9 #882255 #0072B2 #44AA99 #AA4499".split(),  # noqa: SIM905
    N=901,
)
_EPS_MARKERS = "v^<D>phoPd"
_OUR_COLOURS = ("#004488", "#56B4E9", "#7766CC", "#2277BB", "#AABBEE", "#442277")
_OTHER_COLOURS = "#D55E00 #E69F00 #009E73 #CC79A7 #882255 #999933 #555555 #EE8866 #44AA99 #000000".split()  # noqa: SIM905
_OUR_MARKERS = "os^v<>"
_OTHER_MARKERS = "s^Dv<>Ph"
_DASHES = ("-", "--", "-.", ":")

MIDPOINT: Look = {"label": "QTT, midpoint rule", "color": "#004488", "marker": "o"}
GAUSS: Look = {"label": "QTT, 2×2 Gauss", "color": "#BB5566", "marker": "D", "linestyle": "--"}
LINEAR: Look = {"label": "DOLFINx P1", "color": "black", "marker": "s"}
DISCRETISATIONS = (MIDPOINT, GAUSS, LINEAR)


def entrant_look(row: Any) -> Look:
    """In a race, from a row's `label`, `family` and `place`. Ours are blue and solid, and the others open."""
    place, name = int(row.place), legend_text(row.label)
    if row.family == OURS:
        colour, marker = _OUR_COLOURS[place % len(_OUR_COLOURS)], _OUR_MARKERS[place % len(_OUR_MARKERS)]
        return {"label": name, "color": colour, "marker": marker, "linewidth": 1.6, "zorder": 3}
    colour, marker = _OTHER_COLOURS[place % len(_OTHER_COLOURS)], _OTHER_MARKERS[place % len(_OTHER_MARKERS)]
    return {"label": name, "color": colour, "marker": marker, "markerfacecolor": "white"}


def series_look(row: Any, others_before: int) -> Look:
    """In the paper's figures, where colour stands for ε, and so the other solvers are black or grey."""
    if row.fixed_eps > 0:
        return eps_look(row.fixed_eps, row.label) | {"linestyle": _DASHES[int(row.place) % len(_DASHES)]}
    if row.family == OURS:
        star = {"color": "#332288", "marker": "*", "markersize": 6.5, "zorder": 1.9}
        return {"label": legend_text(row.label)} | star
    return {
        "label": legend_text(row.label),
        "color": "black" if others_before < 2 else GREY,
        "marker": "s" if others_before < 2 else "^",
        "linestyle": _DASHES[others_before % len(_DASHES)],
        "markerfacecolor": "white" if others_before % 2 else None,
    }


def eps_look(eps: float, name: str) -> Look:
    """One ε has one colour and marker, whatever the figure or solver."""
    place = float(np.clip(-np.log10(eps) - 3, 0, 9))
    colour, marker = to_hex(_EPS_COLOURS(round(100 * place))), _EPS_MARKERS[round(place)]
    return {"label": f"{legend_text(name)}, ε = {spell(eps)}", "color": colour, "marker": marker}


def legend_text(name: str) -> str:
    """A user's label as Matplotlib must be given it, which would hide one that starts with an underscore."""
    return " " * name.startswith("_") + literal(name)
