"""What the rules run: `python -m qttfem.study.jobs JOB ARGUMENT...`. Each job imports only what it needs."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qttfem.errors import InputError
from qttfem.study.points import Point
from qttfem.study.records import delete_failed, write_record

PICTURE_LEVEL = 6


def build_domain(output: str, origin: str) -> None:
    from qttfem.io.domains import load_domain, save_domain

    save_domain(load_domain(origin), output)


def save_solution(output: str, domain: str) -> None:
    from qttfem import load_domain, solve

    solve(load_domain(domain), PICTURE_LEVEL).save(output)


def make_mesh(output: str, domain: str, vertices: str) -> None:
    from qttfem.io.domains import load_domain
    from qttfem.solvers.meshing import mesh_domain

    mesh_domain(load_domain(domain), int(vertices)).save(Path(output))


def compile_forms(output: str, domain: str) -> None:
    from qttfem.study import measure_dolfinx

    measure_dolfinx.compile_forms(Path(domain), Path(output))


def measure(
    output: str, described: str, code: str, seconds: str, mb: str, missing: str, *inputs: str
) -> None:
    """Record one point. `missing` says why its solver is not there, if so; `inputs` start with the domain."""
    from qttfem.study.measure_qtt import measure_eranks, measure_qtt
    from qttfem.study.supervise import Limits

    point, limits = Point(**json.loads(described)), Limits(float(seconds), float(mb))
    domain, *others = map(Path, inputs)
    begun = time.time()
    measured: dict[str, Any]
    if missing:
        measured = {"status": "skipped", "reason": missing}
    elif point.kind == "references":
        from qttfem.study.measure_dolfinx import measure_dolfinx

        mesh, cache = others
        measured = measure_dolfinx(point.settings["solver"], domain, mesh, cache, limits)
    elif point.kind == "eranks":
        measured = measure_eranks(point, domain, limits, code, Path(output).with_suffix(".ladder"))
    else:
        measured = measure_qtt(point, domain, limits)
    record = {"point": json.loads(described), "begun": begun, "ended": time.time(), "measured": measured}
    write_record(record, Path(output))
    print(measured["status"], measured.get("reason", ""))


def collect_tables(folder: str, main_domains: str, *files: str) -> None:
    """`files` are the domains, which lie in `folder`/domains, and the records."""
    from qttfem.study.collect import collect_tables

    domains = [file for file in map(Path, files) if file.parent == Path(folder, "domains")]
    records = [file for file in map(Path, files) if file not in domains]
    collect_tables(Path(folder), json.loads(main_domains), domains, records)


def extrapolate_energies(output: str, runs: str) -> None:
    from qttfem.study.extrapolation import extrapolation_table
    from qttfem.study.tables import read_table, write_table

    write_table(extrapolation_table(read_table(runs)), output)


def record_provenance(output: str, study_file: str, *records: str) -> None:
    from qttfem.study.provenance import write_provenance

    write_provenance(Path(output), Path(study_file), [Path(record) for record in records])


def publish_snapshot(study: str, *files: str) -> None:
    from qttfem.study.snapshot import publish

    publish(study, files)


def forget_failures(work: str) -> None:
    print(f"{delete_failed(Path(work).glob('*/*/[!.]*.json'))} points will be tried again.")


JOBS: list[Callable[..., None]] = [
    build_domain,
    save_solution,
    make_mesh,
    compile_forms,
    measure,
    collect_tables,
    extrapolate_energies,
    record_provenance,
    publish_snapshot,
    forget_failures,
]

if __name__ == "__main__":
    try:
        {job.__name__: job for job in JOBS}[sys.argv[1]](*sys.argv[2:])
    except InputError as error:
        sys.exit(f"error: {error}")
