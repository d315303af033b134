"""From run records to tidy tables."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from qttfem.io.domains import load_domain
from qttfem.problem.domain import Domain
from qttfem.problem.exact_energy import exact_energy
from qttfem.study.answers import sample_points
from qttfem.study.points import Point
from qttfem.study.records import read_record
from qttfem.study.tables import COLUMNS, fits, make_table, write_table

COLLECTED = [name for name in COLUMNS if name != "extrapolation"]
MOST_FURTHER_COLUMNS = 500
_SETTING_COLUMNS = ("solver", "quadrature", "glue", "d", "eps", "tol", "vertices")
_LISTS = ("cpu_times", "wall_times", "point_values")


def collect_tables(
    folder: Path, main_domains: Sequence[str], domain_files: Sequence[Path], records: Sequence[Path]
) -> None:
    """Write every table but the extrapolation into `folder`."""
    domains = {file.stem: load_domain(file) for file in domain_files}
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in COLLECTED}
    rows["domains"] = [_domain_row(name, domain, name in main_domains) for name, domain in domains.items()]
    for record in map(read_record, records):
        point = Point(**record["point"])
        for table, row in _rows(point, record["measured"], domains[point.domain]):
            rows[table].append(row)
    for name, table_rows in rows.items():
        further = _further_columns(table_rows) if name == "runs" else []
        write_table(make_table(name, table_rows, further), folder / f"{name}.csv")


def _domain_row(name: str, domain: Domain, main: bool) -> dict[str, Any]:
    row: dict[str, Any] = {"domain": name, "title": domain.name, "main": main, "patches": len(domain.patches)}
    row |= {"area": domain.area, "source": domain.source.text, "points": json.dumps(sample_points(domain))}
    if domain.exact:
        row["exact_energy"], row["exact_uncertainty"] = exact_energy(domain)
    return row


def _rows(point: Point, measured: dict[str, Any], domain: Domain) -> Iterator[tuple[str, dict[str, Any]]]:
    """What one record adds, each row with the name of its table."""
    if point.solves:
        row = _run_row(point, measured, domain)
        yield "runs", row
        for seconds, memory in measured.get("trace", ()):
            yield "traces", {"run": row["run"], "seconds": seconds, "memory_mb": memory}
        return
    row = {"domain": point.domain} | point.settings | measured | _grid(domain, point.settings["d"])
    if point.kind == "eranks":
        rungs = {rung["eps"]: rung | {"status": "done", "reason": ""} for rung in measured.get("ladder", ())}
        for eps in sorted(point.settings["eps"], reverse=True):
            yield "eranks", row | rungs.get(eps, {"eps": eps})
    else:
        yield point.kind, row


def _grid(domain: Domain, d: int) -> dict[str, int]:
    return {"patches": len(domain.patches), "vertices": len(domain.patches) * 4**d}


def _run_row(point: Point, measured: dict[str, Any], domain: Domain) -> dict[str, Any]:
    """A solver's columns come after its settings, and before what only the study can know."""
    row: dict[str, Any] = {key: point.settings.get(key) for key in _SETTING_COLUMNS} | measured
    row |= {key: " ".join(map(repr, row[key])) for key in _LISTS if isinstance(row.get(key), list)}
    row = {key: value for key, value in row.items() if key != "trace" and fits(key, value)}
    if measured.get("family", "").startswith("qtt") and isinstance(row.get("d"), int):
        row = row | _grid(domain, row["d"]) | {key: measured[key] for key in measured.keys() & {"vertices"}}
    if "eps" in point.settings:
        row["eps_auto"] = point.settings["eps"] is None
    if "cpu_seconds" in row:
        times = measured.get("cpu_times", [row["cpu_seconds"]])
        row |= {"cpu_seconds_min": min(times), "cpu_seconds_max": max(times)}
    if domain.exact and isinstance(measured.get("point_values"), list):
        errors = measured["point_values"] - domain.exact(*np.transpose(sample_points(domain)))
        row["point_error"] = float(np.abs(errors).max())
    return row | {
        "run": f"{point.domain}/{point.name}",
        "domain": point.domain,
        "solver": point.settings["solver"],
        "settings": json.dumps(point.solver_settings),
        "threads": point.threads,
    }


def _further_columns(rows: list[dict[str, Any]]) -> list[str]:
    """Those that solvers added. Tables are read without regard to capitals, so `Energy` cannot be one."""
    names = dict.fromkeys(key for row in rows for key in row if key.lower() not in COLUMNS["runs"])
    return list(names)[:MOST_FURTHER_COLUMNS]
