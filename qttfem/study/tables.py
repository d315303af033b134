"""The result tables and their columns."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from qttfem.io.tables import load_table
from qttfem.io.tables import write_table as write_table

FORMAT = 1

_GRID = "patches vertices status reason"
_PHASES = " ".join(
    f"{phase}_{clock}_seconds" for phase in ("assemble", "solve", "energy") for clock in ("cpu", "wall")
)
COLUMNS = {
    name: columns.split()
    for name, columns in {
        "domains": "domain title main patches area source",
        "runs": "run domain solver quadrature glue d eps eps_auto patches vertices unknowns status reason "
        f"energy sweeps residual max_rank erank cpu_seconds wall_seconds {_PHASES} "
        "peak_mb import_mb threads versions",
        "traces": "run seconds memory_mb",
        "eranks": f"domain d eps {_GRID} erank_A_m erank_B_mm erank_B_mp erank_g_m erank_B erank_g",
        "assembly": f"domain d eps {_GRID} cpu_seconds wall_seconds peak_mb",
        "ordering": f"domain d {_GRID} max_rank_z max_rank_rows",
        "extrapolation": "domain solver quadrature glue eps eps_auto energy error_estimate order levels "
        "reason best",
    }.items()
}

_FLAGS = {"main", "eps_auto", "best"}
_TEXT = {"run", "domain", "title", "source", "solver", "quadrature", "glue"}
_TEXT |= {"status", "reason", "versions", "levels"}
_NUMBERS = {column for columns in COLUMNS.values() for column in columns} - _FLAGS - _TEXT


def make_table(name: str, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """The table `name` with its columns in order. Keys that a row lacks become empty cells."""
    columns = COLUMNS[name]
    return pd.DataFrame([[row.get(column) for column in columns] for row in rows], None, columns, object)


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a result table. A column not in `COLUMNS` holds numbers if every cell is one, and else text."""
    kinds = dict.fromkeys(_NUMBERS, float) | dict.fromkeys(_TEXT, str) | dict.fromkeys(_FLAGS, bool)
    return load_table(path, kinds)
