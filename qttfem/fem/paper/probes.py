"""Measurements of the paper's system that need no solve: eranks, assembly time, and node order."""

from collections.abc import Iterable, Sequence

import numpy as np

from qttfem.errors import InputError
from qttfem.fem.outcome import Clock
from qttfem.fem.paper.glued import rounding
from qttfem.fem.paper.method import assemble
from qttfem.problem.domain import Domain
from qttfem.tt.reorder import row_by_row
from qttfem.tt.train import Train

ORDERING_EPS = 1e-8
MAX_ORDERING_D = 6


def operator_eranks(domain: Domain, d: int, eps_values: Sequence[float]) -> list[dict[str, float]]:
    """For each ε, the eranks of B and g and the mean eranks of their parts, all rounded at 0.01·ε."""
    system = assemble(domain, d, min(eps_values))
    sides = {(m, p) for (m, _), (p, _) in domain.topology.neighbour.items()}
    groups = {
        "erank_A_m": system.stiffness,
        "erank_B_mm": [block for (m, p), block in system.blocks.items() if m == p],
        "erank_B_mp": [system.blocks[pair] for pair in sides],
        "erank_g_m": system.loads,
        "erank_B": [system.matrix],
        "erank_g": [system.rhs],
    }
    return [{name: _mean_erank(trains, eps) for name, trains in groups.items()} for eps in eps_values]


def _mean_erank(trains: Iterable[Train], eps: float) -> float:
    eranks = [train.round(rounding(eps)).erank for train in trains]
    return float(np.mean(eranks)) if eranks else float("nan")


def assembly_cost(domain: Domain, d: int, eps: float) -> dict[str, float]:
    """The time of Algorithm 1, from the corners to the rounded B and g."""
    clock = Clock()
    with clock("assemble"):
        system = assemble(domain, d, eps)
        for train in (system.matrix, system.rhs):
            train.round(rounding(eps))
    return {f"{kind}_seconds": seconds for kind, seconds in clock.phases["assemble"].items()}


def ordering_ranks(domain: Domain, d: int) -> dict[str, int]:
    """The largest rank of the same B in z-order and row by row, where all digits of i precede those of j."""
    if d > MAX_ORDERING_D:
        raise InputError(
            f"row-by-row ranks grow like 2^d and are measured up to d = {MAX_ORDERING_D}, not {d}"
        )
    matrix = assemble(domain, d, ORDERING_EPS).matrix.round(rounding(ORDERING_EPS))
    rows = row_by_row(matrix, d).round(rounding(ORDERING_EPS))
    return {"max_rank_z": max(matrix.ranks), "max_rank_rows": max(rows.ranks)}
