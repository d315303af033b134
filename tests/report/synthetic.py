"""Made-up studies to test with: in `ideal_study` every claim holds, and `race_study` takes any runs."""

import json
from itertools import product

import numpy as np
import pandas as pd
from reference import ERROR_CONSTANT, EXACT

from qttfem.io.domains import load_domain
from qttfem.problem.built_in import BUILT_IN
from qttfem.report.paper import PUBLISHED_ENERGY, PUBLISHED_ERANK
from qttfem.report.results import Results
from qttfem.study.tables import COLUMNS, make_table, write_table

VARIANTS = ("quadrature", "glue")
PROVENANCE = {
    "format": 1,
    "study": "made-up",
    "configuration": "domains: [triangle]  # <b>as typed</b>\n",
    "commit": "0123abc",
    "versions": {"numpy": "2.1"},
    "blas": "OpenBLAS 0.3",
    "machine": {"system": "Linux", "processor": "Abacus", "cores": 2, "memory_mb": 8192},
    "jobs": 12,
    "job_seconds": 900.0,
    "total_seconds": 480.0,
    "finished": "2000-01-01T00:00:00Z",
}


def exact(domain):
    return EXACT.get(domain, 1.0)


def qtt_run(domain, solver, d, eps=None, **changes):
    """A second-order run whose time grows as d² and whose memory hardly grows."""
    h = 1 / (2**d - 1)
    return {
        "domain": domain,
        "solver": solver,
        "label": f"QTT {solver}",
        "family": "qtt",
        "settings": json.dumps({"d": d, "eps": eps} | {key: changes.get(key) for key in VARIANTS}),
        "unknowns": 8 * 4**d,
        "quadrature": "midpoint",
        "glue": "all",
        "d": d,
        "eps": eps or min(1e-6, 0.003 * h**2),
        "eps_auto": eps is None,
        "vertices": 8 * 4**d,
        "status": "converged",
        "energy": exact(domain) + ERROR_CONSTANT.get(domain, 0.06) * h**2,
        "cpu_seconds": 0.01 * d**2,
        "peak_mb": 60 + d / 2,
        "import_mb": 60,
    } | changes


def dolfinx_run(domain, solver, vertices, **changes):
    return {
        "domain": domain,
        "solver": solver,
        "label": {"dolfinx-direct": "DOLFINx P1, direct", "dolfinx-cg": "DOLFINx P1, multigrid"}[solver],
        "family": "fem",
        "settings": json.dumps({"vertices": vertices}),
        "unknowns": vertices,
        "vertices": vertices,
        "status": "converged",
        "energy": exact(domain) - 3 / vertices,
        "cpu_seconds": 1 + vertices * {"dolfinx-direct": 1e-5, "dolfinx-cg": 5e-6}[solver],
        "peak_mb": 160 + vertices * (5e-4 if solver == "dolfinx-cg" else 1e-3),
        "import_mb": 150,
    } | changes


def ideal_study(domains=("triangle", "star")):
    runs, eranks, assembly, ordering = [], [], [], []
    for domain in domains:
        for d in range(2, 8):
            published = {"energy": PUBLISHED_ENERGY[domain][d]} if domain in PUBLISHED_ENERGY else {}
            runs += [qtt_run(domain, "paper", d, eps, **published) for eps in (1e-6, 1e-10)]
            runs += [qtt_run(domain, "paper", d, 1e-8, glue="sides", **published)]
            runs += [
                qtt_run(domain, "stable", d, quadrature="gauss", energy=exact(domain) - 0.1 / (2**d - 1) ** 2)
            ]
        runs += [
            dolfinx_run(domain, *case)
            for case in product(("dolfinx-direct", "dolfinx-cg"), (100, 10**3, 10**6))
        ]
        point = {"domain": domain, "status": "done"}
        for d, ranks in PUBLISHED_ERANK.items():
            blocks = {
                f"erank_{name}": rank + d
                for name, rank in (("A_m", 20), ("B_mm", 30), ("B_mp", 9), ("g", 5), ("g_m", 1))
            }
            eranks += [
                point | blocks | {"d": d, "eps": eps, "vertices": 3 * 4**d, "erank_B": ranks[eps]}
                for eps in ranks
            ]
        assembly += [
            point | {"d": d, "eps": 1e-8, "vertices": 3 * 4**d, "cpu_seconds": 0.1 * d}
            for d in range(2, 21, 2)
        ]
        ordering += [point | {"d": d, "max_rank_z": 10 + d, "max_rank_rows": 3 * 2**d} for d in range(2, 6)]
    return study(domains, runs=runs, eranks=eranks, assembly=assembly, ordering=ordering)


def entry(solver, error, seconds, size, domain="blob", **changes):
    """A run with the setting `size`, on a problem whose energy is 1. The solver called qtt is ours."""
    return {
        "domain": domain,
        "solver": solver,
        "label": solver,
        "family": solver,
        "shipped": True,
        "settings": json.dumps({"size": size}),
        "unknowns": 100 * size,
        "status": "converged",
        "energy": 1 + error,
        "cpu_seconds": seconds,
        "peak_mb": 50 + 10 * size,
    } | changes


def sweep(solver, errors, pace=1.0, **changes):
    """Runs of growing size, of which the k-th takes `pace`·k seconds."""
    return [entry(solver, error, pace * k, k, **changes) for k, error in enumerate(errors, start=1)]


def race_study(runs, exact_energy=1.0):
    """With `exact_energy` None, the solvers have to supply the reference."""
    tables = study(list(dict.fromkeys(run["domain"] for run in runs)), runs=runs, extrapolation=[])
    tables["domains"] = tables["domains"].assign(exact_energy=exact_energy, exact_uncertainty=1e-15)
    return tables


def study(domains, **rows):
    """All tables of a study, as data frames that a test may change."""
    rows["domains"] = [
        {"domain": name, "main": True, "patches": 3, "area": 1, "source": "1"} for name in domains
    ]
    for row in rows["domains"]:
        if row["domain"] in BUILT_IN:
            domain = load_domain(row["domain"])
            row.update(patches=len(domain.patches), area=domain.area, source=domain.source.text)
    rows["runs"] = [
        {"run": f"run-{index}", "shipped": True, "threads": 1, "import_mb": 40}
        | dict.fromkeys(("cpu_seconds_min", "cpu_seconds_max", "wall_seconds"), run["cpu_seconds"])
        | run
        for index, run in enumerate(rows.get("runs", []))
    ]
    rows["traces"] = [
        {
            "run": run["run"],
            "seconds": share * run["cpu_seconds"],
            "memory_mb": run["peak_mb"] * (1 + share) / 2,
        }
        for run in rows["runs"]
        for share in np.linspace(0, 1, 3)
    ]
    limit = {"solver": "stable", "error_estimate": 1e-12, "order": 2, "levels": "5 6 7", "best": True}
    limits = [limit | {"domain": name, "energy": exact(name)} for name in domains if rows["runs"]]
    rows.setdefault("extrapolation", limits)
    return {name: make_table(name, rows.get(name, [])) for name in COLUMNS}


def change(tables, name, where, **columns):
    """In the rows of table `name` that match `where`, set `columns` to values or functions of the rows."""
    table = tables[name]
    rows = table.infer_objects().query(where)
    assert len(rows), where
    for column, value in columns.items():
        table.loc[rows.index, column] = pd.Series(value(rows) if callable(value) else value, rows.index)
    return tables


def drop(tables, name, where):
    tables[name] = tables[name].drop(tables[name].infer_objects().query(where).index)
    return tables


def save(tables, folder, **provenance):
    """Write the study as the workflow would, and read it back."""
    for name, table in tables.items():
        write_table(table, folder / f"{name}.csv")
    (folder / "provenance.json").write_text(json.dumps(PROVENANCE | provenance))
    return Results.read(folder)
