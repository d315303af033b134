"""A domain's patches, and a solution over them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import CenteredNorm, Normalize

from qttfem.geometry.arcs import curved_area, trace
from qttfem.geometry.plane import Points

if TYPE_CHECKING:
    from qttfem.io.sampled import Sampled
    from qttfem.problem.domain import Domain

MOST_NUMBERED = 60  # With more patches than this, their numbers would hide them.
LABEL_SIZE = np.array([0.04, 0.03])  # A number's width and height, as shares of the domain's extent.
SAMPLES = 60_000  # Over all patches: about one for every four pixels of a printed panel.
PLAIN, REGIONS = "#e3edf7", ("#f6dfae", "#c5e3cb", "#f2c9cf", "#d5cdea", "#b9dfe6", "#dddddd", "#e8ecb0")


def literal(text: str) -> str:
    """Users' text, short enough for a title, with `$` escaped so that Matplotlib does not typeset it."""
    return (text if len(text) <= 28 else f"{text[:17]}…{text[-10:]}").replace("$", r"\$")


def draw_patches(domain: Domain, ax: Axes | None = None) -> Axes:
    """Draw the patches, tinted by region, the boundary and the slits on `ax`, or on a new pyplot figure."""
    ax = _frame(domain, ax)
    fills = [PLAIN if index < 0 else REGIONS[index % len(REGIONS)] for index in domain.layout.region]
    ax.add_collection(PolyCollection(_outlines(domain), facecolors=fills, edgecolors="#004488", lw=0.7))
    if len(domain.patches) <= MOST_NUMBERED:
        for number, (x, y) in _label_places(domain).items():
            ax.text(x, y, str(number), ha="center", va="center", color="#004488", fontsize="small")
    count = len(domain.patches)
    ax.set_title(f"{literal(domain.name)}: {count} patch{'es' * (count > 1)}")
    return ax


def draw_solution(solution: Sampled, ax: Axes | None = None) -> Axes:
    """Draw u in colour, with the patch outlines and a colour bar, on `ax` or on a new pyplot figure."""
    domain = solution.domain
    ax = _frame(domain, ax)
    points, values = solution.sample(max(6, min(129, int((SAMPLES / len(domain.patches)) ** 0.5))))
    low, high = np.nanmin(values), np.nanmax(values)
    two_signs = min(-low, high) > 0.02 * (high - low)
    norm = CenteredNorm(halfrange=max(-low, high)) if two_signs else Normalize(low, high)
    colours, outline = ("RdBu_r", "#555555") if two_signs else ("viridis", "white")
    for xy, u in zip(points, values, strict=True):
        mesh = ax.pcolormesh(xy[..., 0], xy[..., 1], u, shading="gouraud", cmap=colours, norm=norm)
        mesh.set_rasterized(True)
        mesh.sticky_edges.x.clear()
        mesh.sticky_edges.y.clear()
    ax.add_collection(PolyCollection(_outlines(domain), facecolors="none", edgecolors=outline, lw=0.6))
    ax.figure.colorbar(mesh, ax=ax, label="$u$")
    ax.set_title(f"{literal(domain.name)}, d = {solution.d}")
    return ax


def _label_places(domain: Domain) -> dict[int, Points]:
    """The patches' middles by their numbers. Of two that would overprint, the larger patch keeps its own."""
    room = LABEL_SIZE * np.ptp(np.concatenate(_outlines(domain)), axis=0).max()
    places: dict[int, Points] = {}
    for m in np.argsort(-curved_area(domain.patches, domain.bulges), kind="stable"):
        middle = domain.maps[m].position(*np.full(2, 0.5))
        if all((np.abs(middle - other) > room).any() for other in places.values()):
            places[int(m) + 1] = middle
    return dict(sorted(places.items()))


def _outlines(domain: Domain) -> list[Points]:
    """Points around each patch, close together where its sides are curved."""
    return list(map(trace, domain.patches, domain.bulges))


def _frame(domain: Domain, ax: Axes | None) -> Axes:
    """Axes with equal scales and the domain's boundary."""
    if ax is None:
        from matplotlib import pyplot  # Chooses a window system, which the workflow's figures do not need.

        ax = pyplot.subplots(layout="compressed")[1]
    rings = list(map(trace, domain.rings, domain.layout.ring_bulges))
    ax.add_collection(PolyCollection(rings, facecolors="none", edgecolors="black", lw=1.8, zorder=3))
    ax.set(xlabel="$x$", ylabel="$y$", aspect="equal")
    ax.locator_params(steps=[1, 2, 5, 10], min_n_ticks=1)
    ax.autoscale_view()
    return ax
