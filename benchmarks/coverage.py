"""Do the error estimates cover the true errors? 220 seeded problems with peaks, jumps and thin shapes.

    python benchmarks/coverage.py                extrapolation, as `qttfem converge` and studies do it
    python benchmarks/coverage.py --multilevel   the estimate of method `multilevel`

Extrapolation is scored at every --max-d from 5 to 8, or to 7 or 6 where there are several patches. To save
time its discrete systems are solved by a sparse factorisation, and given the noise of method `stable`. The
search between the nodes and the extrapolation are the package's own. Every third problem has Gauss points.
An estimate is too small if the error exceeds it by more than the truth's own uncertainty. The exit code is 1
if any is.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import coverage_sparse
import numpy as np
from coverage_problems import FAMILIES, Case

import qttfem
from qttfem.fem.nodal.accuracy import noise, step
from qttfem.fem.nodal.unseen import unseen
from qttfem.fem.stable.method import default_eps
from qttfem.study.richardson import Level, extrapolate

RESULTS = Path(__file__).parents[1] / "results/published/benchmarks"
MOST_NODES = 4**8


class Answer(NamedTuple):
    setting: str
    energy: float | None
    estimate: float | None
    refused: bool
    """No limit was given, or the solve was not called converged."""


def solved_levels(case: Case, quadrature: str) -> Iterator[Level]:
    for d in range(2, 9):
        if d > 6 and len(case.domain.patches) * 4**d > MOST_NODES:
            return
        energy, u = coverage_sparse.solve(case.domain, d, quadrature)
        found = unseen(case.domain, 2**d - 1, lambda m, nodes, u=u: u[m, *nodes.astype(int).T], energy)  # type: ignore[misc]
        yield Level(
            d, step(d), energy, noise("stable", d, default_eps(d), energy), found.energy, found.reason
        )


def extrapolated(case: Case, seed: int) -> Iterator[Answer]:
    levels = list(solved_levels(case, "gauss" if seed % 3 == 2 else "midpoint"))
    for finest in range(5, levels[-1].d + 1):
        limit = extrapolate(level for level in levels if level.d <= finest)
        yield Answer(f"--max-d {finest}", limit.energy, limit.error_estimate, limit.energy is None)


def multilevel(case: Case, tol: float) -> Iterator[Answer]:
    solution = qttfem.solve(case.domain, tol=tol)
    yield Answer(f"--tol {tol:g}", solution.energy, solution.error_estimate, solution.status != "converged")


def scored(case: Case, answer: Answer) -> dict[str, Any]:
    if answer.energy is None or answer.estimate is None:
        return {"refused": True, "too_small": False}
    error = abs(answer.energy - case.energy)
    return {
        "refused": answer.refused,
        "too_small": not error <= answer.estimate + case.uncertainty,
        "estimate": answer.estimate / case.energy,
        "margin": answer.estimate / max(error, case.uncertainty),
    }


def summary(kind: str, problems: int, scores: list[dict[str, Any]]) -> dict[str, Any]:
    def median(key: str) -> str:
        values = [score[key] for score in scores if key in score]
        return f"{np.median(values):.2g}" if values else ""

    counts = {key: sum(score[key] for score in scores) for key in ("refused", "too_small")}
    medians = {"median_relative_estimate": median("estimate"), "median_estimate_over_error": median("margin")}
    return {"kind": kind, "problems": problems, "answers": len(scores), **counts, **medians}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--multilevel", action="store_true")
    parser.add_argument("--tol", type=float, default=1e-4, help="of method multilevel (default: 1e-4)")
    parser.add_argument("--most", type=int, metavar="N", help="only N problems a family, and write no file")
    options = parser.parse_args()
    scores: dict[str, list[dict[str, Any]]] = defaultdict(list)
    problems: dict[str, int] = defaultdict(int)
    for number, (family, (kind, count)) in enumerate(FAMILIES.items()):
        for seed in range(min(count, options.most or count)):
            case = family(np.random.default_rng([number, seed]))
            problems[kind] += 1
            for answer in multilevel(case, options.tol) if options.multilevel else extrapolated(case, seed):
                scores[kind].append(scored(case, answer))
                if scores[kind][-1]["too_small"]:
                    print(f"too small: {family.__name__} {seed}, {answer}, truth {case.energy}", flush=True)
    rows = [summary(kind, problems[kind], scores[kind]) for kind in scores]
    print(*(", ".join(f"{key} {value}" for key, value in row.items()) for row in rows), sep="\n")
    if not options.most:
        RESULTS.mkdir(parents=True, exist_ok=True)
        with (RESULTS / f"coverage{'-multilevel' * options.multilevel}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return int(any(row["too_small"] for row in rows))


if __name__ == "__main__":
    raise SystemExit(main())
