"""The fresh process in which one QTT point is measured. It imports no more than `qttfem solve` does."""

from typing import Any

import numpy as np
import scipy

from qttfem import solve
from qttfem.errors import InputError
from qttfem.fem.paper import probes
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.processes import meter


def measure_solve(domain: Domain, solver: str, **settings: Any) -> dict[str, Any]:
    method = "stable" if solver == "stable" else "paper"
    solution = solve(domain, method=method, solver="ttpy" if solver == "ttpy" else "amen", **settings)
    summary = solution.summary()
    row = {key: summary[key] for key in summary.keys() - {"domain", "solver", "method"}}
    for phase, times in solution.phases.items():
        row |= {f"{phase}_{clock}_seconds": seconds for clock, seconds in times.items()}
    if solver == "ttpy":
        row |= {
            key: value for key in ("peak_mb", "import_mb", "versions") if (value := row.get(f"child_{key}"))
        }
    return row | {"unknowns": solution.vertices}


def measure_eranks(domain: Domain, d: int, eps: list[float]) -> dict[str, Any]:
    ranks = probes.operator_eranks(domain, d, eps)
    return {"ladder": [row | {"eps": value} for row, value in zip(ranks, eps, strict=True)]}


MEASURES: dict[str, Any] = {
    "solves": measure_solve,
    "eranks": measure_eranks,
    "assembly": probes.assembly_cost,
    "ordering": probes.ordering_ranks,
}


def main() -> None:
    request = meter.read_request()
    meter.report(import_mb=meter.memory_mb(), versions=meter.versions(np, scipy))
    measure, domain = MEASURES[request.pop("kind")], load_domain(request.pop("domain_file"))
    meter.report_start()
    try:
        row = {"status": "done"} | measure(domain, **request)
    except InputError as refusal:
        row = {"status": "skipped", "reason": str(refusal)}
    except MemoryError:
        row = {"status": "out-of-memory", "reason": "the system refused it memory"}
    meter.report(**{"peak_mb": meter.memory_mb("VmHWM")} | row)


if __name__ == "__main__":
    main()
