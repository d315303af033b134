"""The look that all figures share: size and type for print, panels, slope guides, saving."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator, StrMethodFormatter
from PIL import Image

from qttfem.files import atomic
from qttfem.io.drawing import literal

TEXT_WIDTH = 6.9  # Inches: figures are drawn at the size at which they are printed.
PANEL_HEIGHT = 2.25
GREY = "#6b6b6b"

_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-3, 4),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.8,
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.handlelength": 2.4,
    "pdf.fonttype": 42,
    "savefig.dpi": 220,
}


def styled[**P, T](draw: Callable[P, T]) -> Callable[P, T]:
    """Run `draw` with our settings in place of the user's, and leave theirs as they were."""

    @wraps(draw)
    def wrapper(*arguments: P.args, **options: P.kwargs) -> T:
        with matplotlib.style.context(["default", _SETTINGS]):
            return draw(*arguments, **options)

    return wrapper


def panels(count: int, height: float = PANEL_HEIGHT, columns: int = 0) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, and at least one, in rows of `columns`, or of up to three."""
    count = max(count, 1)
    columns = columns or (2 if count == 4 else min(count, 3))
    rows = math.ceil(count / columns)
    figure = Figure((TEXT_WIDTH if count > 1 else 0.6 * TEXT_WIDTH, rows * height), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def domain_panels(table: pd.DataFrame) -> tuple[Figure, list[tuple[Axes, str, pd.DataFrame]]]:
    """A figure, and for each domain in `table` its panel, its title and its rows. No rows give one panel."""
    groups = [(literal(str(name)), rows) for name, rows in table.groupby("domain", sort=False)] or [
        ("", table)
    ]
    figure, axes = panels(len(groups), PANEL_HEIGHT if len(groups) <= 6 else 1.7)
    return figure, [(ax, title, rows) for ax, (title, rows) in zip(axes, groups, strict=True)]


def label(ax: Axes, title: str, x: str, y: str, log: str = "xy") -> None:
    """Finish a panel that has its data. `log` names the logarithmic axes. An empty panel says so."""
    ax.set_title(title)
    if not ax.lines:
        ax.set_axis_off()
        ax.text(0.5, 0.5, "No data in this study", ha="center", color=GREY, transform=ax.transAxes)
        return
    ax.set(xlabel=x, ylabel=y)
    ax.grid()
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        low, high = axis.get_data_interval()
        if not low <= high:  # Only failed points, which have no value.
            axis.set_ticks([])
        elif name in log:
            ax.set(**{f"{name}scale": "log"})
            _mark_narrow_range(axis, low, high)


def _mark_narrow_range(axis: XAxis | YAxis, low: float, high: float) -> None:
    """Give a logarithmic axis enough labels where its range holds few powers of ten."""
    if high < 300 * low and low >= 1e-3 and high < 1e4:
        steps = (1, 3) if high > 50 * low else (1, 2, 5)
        is_narrow = low < high < 5 * low  # Matplotlib gives a single value a whole decade.
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5]) if is_narrow else LogLocator(subs=steps))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_locator(NullLocator())
    elif high < 20 * low:
        decades = 10 ** np.floor(np.log10(low)) / 1.2, 10 ** np.ceil(np.log10(high)) * 1.2
        axis.axes.set(**{f"{axis.axis_name}lim": decades})
        axis.set_minor_formatter(NullFormatter())


def whole_numbers(ax: Axes) -> None:
    """Put the ticks of the horizontal axis at whole numbers, as suits d."""
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1))


def slope_guide(ax: Axes, x: Iterable[float], y: Iterable[float], slope: float, name: str) -> None:
    """A line y ∝ x^slope across the range of `x`, a little below all of the points (x, y)."""
    points = np.array([list(x), list(y)], dtype=float)
    across, up = points[:, (points > 0).all(axis=0)]
    if len(set(across)) > 1:
        ends = np.array([across.min(), across.max()])
        height = 0.35 * np.min(up / across**slope)
        ax.plot(
            ends, height * ends**slope, color=GREY, linewidth=0.8, linestyle=(0, (6, 2, 1, 2)), label=name
        )


def markers(names: Sequence[Any]) -> dict[Any, dict[str, Any]]:
    """A marker and a dash pattern for each name, to tell curves apart where colour is taken."""
    looks = zip(names, cycle("os^DvP<>"), cycle(["-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1))]))
    return {name: {"marker": marker, "linestyle": dashes} for name, marker, dashes in looks}


@styled
def save_figure(figure: Figure, *paths: str | os.PathLike[str]) -> None:
    """Write the figure atomically to each path. With no date in it, the same figure gives the same bytes."""
    if layout := figure.get_layout_engine():  # Once, and not again for every file.
        layout.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        with atomic(path) as partial:
            figure.savefig(partial, metadata={"CreationDate": None} if partial.suffix == ".pdf" else None)
            if partial.suffix == ".png":
                _reduce_to_palette(partial)


def _reduce_to_palette(path: Path) -> None:
    """Rewrite a PNG file with 256 colours, which looks the same at a third of the size."""
    with Image.open(path) as picture:
        reduced = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    reduced.save(path, optimize=True)
