"""What polygons.py and tolerances.py share: method `multilevel` against a reference, as rows of a table."""

import argparse
import csv
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import qttfem
from qttfem.solvers import ngsolve

RESULTS = Path(__file__).parents[1] / "results/published/benchmarks"
ROUND_OFF = 2e-14
"""Relative, in NGSolve's energy."""
MOST_SECONDS = 300
"""Of CPU time. A solve that passes it is stopped at the end of that sweep."""

type Row = dict[str, Any]


class Reference(NamedTuple):
    energy: float
    uncertainty: float
    """Absolute."""


def by_hp_elements(domain: qttfem.Domain, order: int) -> Reference:
    """The error falls severalfold with each order, so the step from two orders lower exceeds it."""
    lower, higher = (ngsolve.solve(domain, order=each)["energy"] for each in (order - 2, order))
    return Reference(higher, abs(higher - lower) + ROUND_OFF * abs(higher))


def judged(domain: qttfem.Domain, tol: float, reference: Reference) -> Row:
    """Solve, and compare. The estimate, the error and the uncertainty are relative."""
    deadline = time.process_time() + MOST_SECONDS

    def watch(_: str) -> None:
        if time.process_time() > deadline:
            raise TimeoutError

    row = {"problem": domain.name, "patches": len(domain.patches), "tol": tol}
    try:
        solution = qttfem.solve(domain, tol=tol, progress=watch)
    except TimeoutError:
        return row | {"status": "timed-out"}
    assert solution.error_estimate is not None
    error, size = abs(solution.energy - reference.energy), abs(reference.energy)
    return row | {
        "status": solution.status,
        "d": solution.d,
        "max_rank": solution.max_rank,
        "energy": solution.energy,
        "estimate": float(f"{solution.error_estimate / size:.2e}"),
        "error": float(f"{error / size:.2e}"),
        "reference_uncertainty": float(f"{reference.uncertainty / size:.2e}"),
        "covered": bool(error <= solution.error_estimate + reference.uncertainty),
        "sweeps": solution.sweeps,
        "cpu_seconds": float(f"{solution.cpu_seconds:.3g}"),
    }


def summary(rows: Sequence[Row]) -> str:
    """An estimate counts as close only if the reference is good enough to show that."""
    converged = sum(row["status"] == "converged" for row in rows)
    ended = [row for row in rows if row["status"] != "timed-out"]
    covered = sum(row["covered"] for row in ended)
    close = sum(row["estimate"] <= 100 * (row["error"] - row["reference_uncertainty"]) for row in ended)
    return (
        f"Of {len(rows)} solves, {converged} converged. The estimate covers the error in {covered}, and is "
        f"within 100 times of it in at least {close}."
    )


def run[Case](name: str, description: str | None, judge: Callable[[Case], Row], cases: Sequence[Case]) -> int:
    """Be the command `name`. Its exit code is 1 if a solve did not converge or an estimate was too small."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cores", type=int, default=1, help="solves at a time (default: 1)")
    parser.add_argument("--most", type=int, metavar="N", help="only the first N solves, and write no file")
    options = parser.parse_args()
    rows = []
    with ProcessPoolExecutor(options.cores) as pool:
        for row in pool.map(judge, cases[: options.most]):
            print(", ".join(f"{key} {value}" for key, value in row.items()), flush=True)
            rows.append(row)
    print(summary(rows))
    if not options.most:
        RESULTS.mkdir(parents=True, exist_ok=True)
        with (RESULTS / f"{name}.csv").open("w", newline="") as file:
            fullest = max(rows, key=len)
            writer = csv.DictWriter(file, list(fullest), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return int(not all(row["status"] == "converged" and row["covered"] for row in rows))
