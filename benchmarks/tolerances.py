"""Method `multilevel` at its tightest tolerances, and on arcs and cracks.

    python benchmarks/tolerances.py --cores 2

The triangle, the star and the L-shape are solved to 1e-12 and 1e-13, three discs and the cracked square to
1e-10, and seeded plates with round holes and fillets to 1e-8. The discs have exact energies, and the others
are compared with NGSolve's hp elements.
"""

from math import pi, sqrt
from pathlib import Path
from typing import Any

import numpy as np
from judged import Reference, Row, by_hp_elements, judged, run

import qttfem

DOMAINS = Path(__file__).parents[1] / "config/domains"
EXACT = {"disc": pi / 8, "half-disc": pi / 8 - 1 / pi, "slit-disc": pi / 4 - 16 / (9 * pi)}
POLYGONS = ("lshape", "triangle", "star")
CASES: list[tuple[str | int, float]] = [
    *((name, tol) for name in POLYGONS for tol in (1e-12, 1e-13)),
    *((name, 1e-10) for name in (*EXACT, "cracked-square")),
    *((seed, 1e-8) for seed in range(8)),
]
"""A name or a plate's seed, with the tolerance."""


def random_plate(seed: int) -> qttfem.Domain:
    """A row of one or two squares of side 2, each with a hole. About half of the corners are rounded."""
    generator = np.random.default_rng(seed)
    squares = 1 + seed % 2
    outline: list[Any] = []
    for turn, corner in enumerate([0, 2 * squares, 2 * squares + 2j, 2j]):
        radius = generator.uniform(0.1, 0.6) * generator.integers(2)
        fillet = corner + radius * 1j**turn * np.array([1j, (1 + 1j) * (1 - sqrt(0.5)), 1])
        start, middle, end = ([point.real, point.imag] for point in fillet)
        outline += [start, {"through": middle}, end] if radius else [start]
    holes = [
        {"centre": generator.normal([2 * k + 1, 1], 0.1), "radius": generator.uniform(0.1, 0.5)}
        for k in range(squares)
    ]
    return qttfem.Domain.from_outline(outline, holes, name=f"plate {seed}")


def judge(case: tuple[str | int, float]) -> Row:
    name, tol = case
    if isinstance(name, int):
        plate = random_plate(name)
        return judged(plate, tol, by_hp_elements(plate, 12))
    domain = qttfem.load_domain(name if name in POLYGONS else DOMAINS / f"{name}.yaml")
    return judged(domain, tol, Reference(EXACT[name], 0.0) if name in EXACT else by_hp_elements(domain, 18))


if __name__ == "__main__":
    raise SystemExit(run("tolerances", __doc__, judge, CASES))
