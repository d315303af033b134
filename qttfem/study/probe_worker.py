"""The fresh process in which the paper's system is measured without a solve."""

from typing import Any

import numpy as np
import scipy

from qttfem.errors import InputError
from qttfem.fem.paper import probes
from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.processes import meter


def measure_eranks(domain: Domain, d: int, eps: list[float]) -> dict[str, Any]:
    ranks = probes.operator_eranks(domain, d, eps)
    return {"ladder": [row | {"eps": value} for row, value in zip(ranks, eps, strict=True)]}


MEASURES: dict[str, Any] = {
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
        if beyond := domain.beyond_poisson:
            raise InputError(
                f"the paper's system is for Poisson's equation on a polygon, but this has {beyond}"
            )
        row = {"status": "done"} | measure(domain, **request)
    except InputError as refusal:
        row = {"status": "skipped", "reason": str(refusal)}
    except MemoryError:
        row = {"status": "out-of-memory", "reason": "the system refused it memory"}
    meter.report(peak_mb=meter.memory_mb("VmHWM"), **row)


if __name__ == "__main__":
    main()
