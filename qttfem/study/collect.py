"""From run records to tidy tables."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from qttfem.io.domains import load_domain
from qttfem.study.points import Point
from qttfem.study.records import read_record
from qttfem.study.tables import COLUMNS, make_table, write_table

COLLECTED = [name for name in COLUMNS if name != "extrapolation"]


def collect_tables(
    folder: Path, main_domains: Sequence[str], domain_files: Sequence[Path], records: Sequence[Path]
) -> None:
    """Write every table but the extrapolation into `folder`."""
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in COLLECTED}
    rows["domains"] = [_domain_row(file, file.stem in main_domains) for file in domain_files]
    patches = {row["domain"]: row["patches"] for row in rows["domains"]}
    for record in map(read_record, records):
        point = Point(**record["point"])
        for table, row in _rows(point, record["measured"], patches[point.domain]):
            rows[table].append(row)
    for name, table_rows in rows.items():
        write_table(make_table(name, table_rows), folder / f"{name}.csv")


def _domain_row(file: Path, main: bool) -> dict[str, Any]:
    domain = load_domain(file)
    return {
        "domain": file.stem,
        "title": domain.name,
        "main": main,
        "patches": len(domain.patches),
        "area": domain.area,
        "source": domain.source.text,
    }


def _rows(point: Point, measured: dict[str, Any], patches: int) -> Iterator[tuple[str, dict[str, Any]]]:
    """What one record adds, each row with the name of its table."""
    row = {"domain": point.domain} | point.settings | measured
    if point.kind != "references":
        row |= {"patches": patches, "vertices": patches * 4 ** point.settings["d"]}
    if point.kind == "eranks":
        rungs = {rung["eps"]: rung | {"status": "done", "reason": ""} for rung in measured.get("ladder", ())}
        for eps in sorted(point.settings["eps"], reverse=True):
            yield "eranks", row | rungs.get(eps, {"eps": eps})
    elif point.kind in ("solves", "references"):
        run = f"{point.domain}/{point.name}"
        automatic = point.settings["eps"] is None if point.kind == "solves" else None
        yield "runs", row | {"run": run, "eps_auto": automatic, "threads": 1}
        for seconds, memory in measured.get("trace", ()):
            yield "traces", {"run": run, "seconds": seconds, "memory_mb": memory}
    else:
        yield point.kind, row
