"""A guess at what a job will cost, made before it starts.

The constants were fitted to runs on polygons, discs and meshes. A guess can be out by a factor of five,
and by more where the data are rough or the patches are slivers.
"""

import math
from collections.abc import Iterable

from qttfem.api.options import DEFAULT_TOL
from qttfem.commands import memory
from qttfem.commands.output import plural
from qttfem.geometry.arcs import as_complex
from qttfem.geometry.cutting import shape
from qttfem.problem.domain import Domain
from qttfem.progress import notice

LARGE_SECONDS = 45
LARGE_MEGABYTES = 700
LIBRARY_MEGABYTES = 100
CURVED_WEIGHT, LARGEST_WEIGHT = 3, 25


def announce(domain: Domain, method: str, depths: Iterable[int | None], tol: float | None) -> None:
    """Say so if solving at each of these depths is a large job. A depth of None is chosen to reach `tol`."""
    patches = len(domain.patches)
    if method == "multilevel":
        weight, costs = _weight(domain), [_multilevel_cost(d, tol) for d in depths]
    else:
        weight, costs = patches, [_nodal_cost(method, d) for d in depths if d is not None]
    seconds = weight * sum(seconds for seconds, _ in costs)
    megabytes = LIBRARY_MEGABYTES + weight * max(megabytes for _, megabytes in costs)
    if seconds > LARGE_SECONDS or megabytes > LARGE_MEGABYTES:
        available = min(memory.left(), memory.address_limit()) / 1e6
        shortage = f", where only {available / 1000:.1f} GB is available" if available < megabytes else ""
        notice(
            f"This is a large job: {plural(patches, 'patch')} will take roughly {_duration(seconds)} and "
            f"{_rounded(megabytes / 1000):g} GB of memory{shortage}. The cost grows with the "
            f"patches, and falls with a {'smaller d' if None not in depths else 'larger --tol'}."
        )


def _weight(domain: Domain) -> float:
    """How many squares would cost as much as the domain's patches, by the measure that the cutter uses."""
    costs = [shape.cost(tuple(corners)) for corners in as_complex(domain.patches).tolist()]
    return sum(
        CURVED_WEIGHT if bulges.any() else min(cost, LARGEST_WEIGHT)
        for cost, bulges in zip(costs, domain.bulges, strict=True)
    )


def _multilevel_cost(d: int | None, tol: float | None) -> tuple[float, float]:
    """Seconds and megabytes for each unit of weight."""
    digits = -math.log10(tol or DEFAULT_TOL) if d is None else min(0.45 * d, 13)
    return 0.1 * 1.5 ** (digits - 4), 2.5 * 1.4 ** (digits - 4)


def _nodal_cost(method: str, d: int) -> tuple[float, float]:
    """Seconds and megabytes for a patch that is no parallelogram."""
    factor = 4 if method == "paper" else 1
    return factor * 0.7 * 1.85 ** (d - 8), factor * 19 * 1.3 ** (d - 8)


def _duration(seconds: float) -> str:
    unit, size = ("hour", 3600) if seconds > 5400 else ("minute", 60) if seconds > 55 else ("second", 1)
    return plural(int(_rounded(max(seconds / size, 1))), unit)


def _rounded(number: float) -> float:
    """To one digit."""
    return float(f"{number:.0e}")
