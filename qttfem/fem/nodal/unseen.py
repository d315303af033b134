"""What a fixed grid cannot see: details of the source, and the ends of long thin patches.

A change r of the source moves the energy by 2·∫r·u + ‖r‖², in the dual norm. We estimate that by
2·∫|r|·|u| + (∫|r|)², as the Green's function exceeds 1 only within a thousandth of the domain's size.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from qttfem.fem.nodal.roughness import roughness
from qttfem.fem.nodal.search import POINTS, GridSource
from qttfem.fem.outcome import Outcome
from qttfem.geometry.plane import length
from qttfem.problem.domain import Domain
from qttfem.progress import counted
from qttfem.tt.linalg import Array
from qttfem.tt.zorder import z_digits

type Values = Callable[[int, Array], Array]
"""u on patch m at the nodes with the whole indices (n, 2)."""

LARGEST_EXCUSED = 0.01
"""A narrow detail is excused while it moves the energy by less than this, and than the grid's own h²."""
THIN = 8
"""A patch is thin if it is this many times as long as it is wide."""
ROUND_OFF = 1e-13


@dataclass(frozen=True)
class Unseen:
    energy: float = 0.0
    """By how much details that are finer than the cells may move the energy."""
    reason: str = ""
    """Names the place, if the source has a detail so narrow that the result must not be called converged."""


def unseen(domain: Domain, cells: int, u: Values, energy: float) -> Unseen:
    """Judge a solution `u` of this `energy`, on grids of `cells` cells a side, three or more."""
    in_source = _in_source(domain, cells, u, abs(energy))
    total = in_source.energy + sum(_in_ends(domain, m, cells, u) for m in range(len(domain.patches)))
    return Unseen(total if total > ROUND_OFF * abs(energy) else 0.0, in_source.reason)


def with_unseen(outcome: Outcome, domain: Domain) -> Outcome:
    """The outcome of a solve on 2^d nodes a side, with what its grid could not see."""
    if outcome.status == "diverged":
        return outcome
    d = len(outcome.trains[0])

    def u(m: int, nodes: Array) -> Array:
        i, j = nodes.astype(int).T
        return outcome.trains[m].entries(z_digits(i, j, d))

    found = unseen(domain, 2**d - 1, u, outcome.energy)
    if found.energy:
        outcome = replace(outcome, details=outcome.details | {"unresolved_energy": found.energy})
    return replace(outcome, status="stalled", reason=found.reason) if found.reason else outcome


def _in_source(domain: Domain, cells: int, u: Values, energy: float) -> Unseen:
    if domain.source.constant is not None:
        return Unseen()
    rows = []
    for m, patch in enumerate(counted(domain.maps, "looking between the nodes of patch")):
        rough = roughness(GridSource(domain.source, patch, cells))
        if len(rough.masses):
            # The nearest node off the patch's sides, as u vanishes on the boundary but not beside it.
            sizes = np.abs(u(m, np.clip(rough.places.round(), 1, cells - 1)))
            rows.append((patch.position(*rough.places.T / cells), rough.masses, sizes, rough.narrow))
    if not rows:
        return Unseen()
    places, masses, sizes, narrow = map(np.concatenate, zip(*rows, strict=True))

    def effect(chosen: np.ndarray) -> float:
        return float(2 * masses[chosen] @ sizes[chosen] + masses[chosen].sum() ** 2)

    total = effect(np.ones_like(narrow))
    # The tips of a region with a jump around it are narrow too, but they err less than the rest of that jump.
    excused = max(min(cells**-2.0, LARGEST_EXCUSED) * energy, effect(~narrow) / 2)
    if effect(narrow) <= excused:
        return Unseen(total)
    place = _spelled(places[np.argmax(masses * narrow)], domain, cells)
    return Unseen(
        total,
        f"the source has a detail near {place} that is narrower than this grid's cells, so the energy is "
        "not to be trusted. Let the solver choose the grid with --tol (tol= in Python), or raise d",
    )


def _in_ends(domain: Domain, m: int, cells: int, u: Values) -> float:
    """The energy in a thin patch's end layers, until a cell is a quarter as long as the patch is wide.

    While the cells are longer than that width w, the energies settle smoothly on those of a strip without
    ends. Its two ends are worth 0.42·w²·max(f·u).
    """
    sides = length(np.roll(domain.patches[m], -1, axis=0) - domain.patches[m])
    width, extent = sorted((sides[:2] + sides[2:]) / 2)
    coarseness = extent / cells / width
    if extent <= THIN * width or coarseness <= 1 / 4:
        return 0.0
    nodes = np.stack(np.meshgrid(POINTS * cells, POINTS * cells), axis=-1).reshape(-1, 2).round()
    work = GridSource(domain.source, domain.maps[m], cells)(*nodes.T) * u(m, nodes)
    return float((min(coarseness, 1) * width) ** 2 * np.abs(work).max())


def _spelled(point: Array, domain: Domain, cells: int) -> str:
    """A point, to about a cell's width."""
    extent = np.ptp(domain.patches.reshape(-1, 2), axis=0).min()
    x, y = point.round(max(2, int(np.log10(cells))) - int(np.floor(np.log10(extent * 1.01)))) + 0.0
    return f"({x:.12g}, {y:.12g})"
