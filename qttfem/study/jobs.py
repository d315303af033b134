"""What the rules run: `python -m qttfem.study.jobs JOB ARGUMENT...`. Each job imports only what it needs."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from qttfem.errors import InputError


def build_domain(output: str, origin: str) -> None:
    from qttfem.io.domains import load_domain, save_domain

    save_domain(load_domain(origin), output)


def save_solution(output: str, domain: str) -> None:
    from qttfem.study.picture import save_picture

    save_picture(Path(domain), Path(output))


def measure(output: str, described: str, code: str, attempt: str, setup: str, *inputs: str) -> None:
    """Record one point. `inputs` are its domain and, in a ladder, the record of the rung below."""
    from qttfem.solvers.registry import find_solver
    from qttfem.study.limits import Limits
    from qttfem.study.points import Point
    from qttfem.study.recording import Job

    point, given = Point(**json.loads(described)), json.loads(setup)
    solver = find_solver(point.settings.get("solver", ""), Path(given["solvers"])) if point.solves else None
    if point.solves and not solver:
        raise InputError(f"the solver {point.settings['solver']} is gone since the study began")
    limits = Limits(given["time_limit"], given["memory_limit"])
    domain, below = Path(inputs[0]), Path(inputs[1]) if inputs[1:] else None
    job = Job(point, solver, code, int(attempt), given["cores"], limits, domain, below, Path(output))
    measured = job.record()["measured"]
    print(measured["status"], measured.get("reason", ""))


def share(step: str, solvers: str, study_file: str, *domain_files: str) -> None:
    """Do a shared step for every point now, which otherwise the first point that needs it does."""
    from qttfem.solvers.registry import why_missing
    from qttfem.study.limits import Limits
    from qttfem.study.measure import Run
    from qttfem.study.study import load_study

    study, files = load_study(Path(study_file), Path(solvers)), {Path(f).stem: Path(f) for f in domain_files}
    for point in study.points.values():
        solver, domain = study.solver_of(point), files[point.domain]
        if solver and solver.defines(step) and not why_missing(solver):
            cache, limits = (
                domain.parents[1] / "work" / point.domain,
                Limits(point.time_limit, study.memory_limit),
            )
            made = Run(solver, point.solver_settings, domain, cache, limits).share(step)
            print(point.domain, point.name, made["status"], made.get("reason", ""))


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
    from qttfem.study.records import delete_failed

    print(f"{delete_failed(Path(work).glob('*/*/[!.]*.json'))} points will be tried again.")


JOBS: list[Callable[..., None]] = [
    build_domain,
    save_solution,
    measure,
    share,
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
