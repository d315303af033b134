"""The result tables and their columns."""

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from qttfem.io.tables import load_table
from qttfem.io.tables import write_table as write_table
from qttfem.study.released import completed_runs

FORMAT = 1

_GRID = "patches vertices status reason"
_PHASES = " ".join(
    f"{phase}_{clock}_seconds" for phase in ("assemble", "solve", "energy") for clock in ("cpu", "wall")
)
COLUMNS = {
    name: columns.split()
    for name, columns in {
        "domains": "domain title main patches area source exact_energy exact_uncertainty points",
        "runs": "run domain solver quadrature glue d eps eps_auto patches vertices unknowns status reason "
        f"energy sweeps residual max_rank erank cpu_seconds wall_seconds {_PHASES} "
        "peak_mb import_mb threads versions label family shipped settings tol error_estimate "
        "repeats cpu_seconds_min cpu_seconds_max cpu_times wall_times mesh_seconds forms_seconds "
        "prepare_seconds point_values point_error work h noise unresolved_energy",
        "traces": "run seconds memory_mb",
        "eranks": f"domain d eps {_GRID} erank_A_m erank_B_mm erank_B_mp erank_g_m erank_B erank_g",
        "assembly": f"domain d eps {_GRID} cpu_seconds wall_seconds peak_mb",
        "ordering": f"domain d {_GRID} max_rank_z max_rank_rows",
        "extrapolation": "domain solver quadrature glue eps eps_auto energy error_estimate order levels "
        "reason best",
    }.items()
}

_FLAGS = {"main", "eps_auto", "best", "shipped"}
_TEXT = {"run", "domain", "title", "source", "solver", "quadrature", "glue"}
_TEXT |= {"status", "reason", "versions", "levels", "label", "family", "settings"}
_TEXT |= {"points", "point_values", "cpu_times", "wall_times"}
_NUMBERS = {column for columns in COLUMNS.values() for column in columns} - _FLAGS - _TEXT
_KINDS = dict.fromkeys(_NUMBERS, float) | dict.fromkeys(_TEXT, str) | dict.fromkeys(_FLAGS, bool)


def make_table(name: str, rows: Iterable[Mapping[str, Any]], further: Iterable[str] = ()) -> pd.DataFrame:
    """The table `name` with its columns in order, then the `further`. What a row lacks is an empty cell."""
    columns = [*COLUMNS[name], *further]
    return pd.DataFrame([[row.get(column) for column in columns] for row in rows], None, columns, object)


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a result table as a pandas data frame, with each column in its type.

    A column that a solver added holds numbers if every cell is one, and otherwise text.
    """
    return load_table(path, _KINDS)


def read_results_table(path: str | os.PathLike[str], name: str) -> pd.DataFrame:
    """The table `name` with every one of today's columns, whichever release wrote it."""
    table = read_table(path)
    if name == "runs":
        table = completed_runs(table)
    empty = {
        column: "" if column in _TEXT else False if column in _FLAGS else math.nan for column in COLUMNS[name]
    }
    return table.assign(**{column: cell for column, cell in empty.items() if column not in table})


def fits(column: str, value: Any) -> bool:
    """Whether `read_table` could read `value` from that column."""
    kind = bool if isinstance(value, bool) else str if isinstance(value, str) else float
    return value is None or _KINDS.get(column.lower(), kind) is kind
