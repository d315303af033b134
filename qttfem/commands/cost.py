"""A guess at what a job will cost, made before it starts. It can be out by a factor of five."""

import math
from collections.abc import Iterable

from qttfem.commands import memory
from qttfem.commands.output import plural
from qttfem.problem.domain import Domain
from qttfem.progress import notice

LARGE_SECONDS = 45
LARGE_MEGABYTES = 700


def announce(domain: Domain, method: str, depths: Iterable[int | None], tol: float | None) -> None:
    """Say so if solving at each of these depths is a large job. A depth of None is chosen to reach `tol`."""
    patches = len(domain.patches)
    costs = [_of_one_patch(method, d, tol) for d in depths]
    seconds = patches * sum(seconds for seconds, _ in costs)
    megabytes = 100 + patches * max(megabytes for _, megabytes in costs)
    if seconds > LARGE_SECONDS or megabytes > LARGE_MEGABYTES:
        available = min(memory.left(), memory.address_limit()) / 1e6
        shortage = f", where only {available / 1000:.1f} GB is available" if available < megabytes else ""
        notice(
            f"This is a large job: {plural(patches, 'patch')} will take roughly {_duration(seconds)} and "
            f"{_rounded(megabytes / 1000):g} GB of memory{shortage}. The cost is in proportion to the "
            f"patches, and falls with a {'smaller d' if None not in depths else 'larger --tol'}."
        )


def _of_one_patch(method: str, d: int | None, tol: float | None) -> tuple[float, float]:
    """Seconds and megabytes for a patch that is no parallelogram."""
    if method == "multilevel":
        digits = -math.log10(tol or 1e-8) if d is None else min(0.6 * d + 2, 13)
        return 0.5 * 1.8 ** (digits - 8), 10 * 1.4 ** (digits - 8)
    factor = 4 if method == "paper" else 1
    d = d or 8
    return factor * 0.7 * 1.85 ** (d - 8), factor * 19 * 1.3 ** (d - 8)


def _duration(seconds: float) -> str:
    unit, size = ("hour", 3600) if seconds > 5400 else ("minute", 60) if seconds > 55 else ("second", 1)
    return plural(int(_rounded(max(seconds / size, 1))), unit)


def _rounded(number: float) -> float:
    """To one digit."""
    return float(f"{number:.0e}")
