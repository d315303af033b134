"""The result tables: their columns, and CSV files in which users' text stays text."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from qttfem.errors import InputError
from qttfem.files import atomic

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
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")


def make_table(name: str, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """The table `name` with its columns in order. Keys that a row lacks become empty cells."""
    columns = COLUMNS[name]
    return pd.DataFrame([[row.get(column) for column in columns] for row in rows], None, columns, object)


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write any table atomically, with `'` before text that a spreadsheet would run as a formula."""
    cells = [[_guard(cell) for cell in row] for row in table.astype(object).itertuples(index=False)]
    with atomic(path) as partial:
        guarded = pd.DataFrame(cells, columns=table.columns, dtype=object)
        # With both characters in the line end, a cell that holds either is quoted.
        guarded.to_csv(partial, index=False, encoding="utf-8", lineterminator="\r\n")


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read what `write_table` wrote. A column not in `COLUMNS` holds numbers if every cell is one."""
    try:
        cells = pd.read_csv(path, dtype=str, na_filter=False, encoding="utf-8-sig")
        if not all(re.fullmatch(r"[a-z]\w*", name) for name in cells) or cells.index.dtype != "int64":
            raise ValueError("its first line must be the column names, as written, with commas between")
        cells = cells[(cells != "").any(axis=1)].reset_index(drop=True)
        return pd.DataFrame({name: _typed(name, cells[name]) for name in cells})
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: not a table as the workflow writes them: {error}") from error


def _guard(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_GUARDED) else cell


def _typed(name: str, cells: pd.Series) -> pd.Series:
    if name in _FLAGS:
        return cells.str.lower() == "true"
    if name not in _TEXT:
        try:
            return _numbers(cells)
        except ValueError as error:
            if name in _NUMBERS:
                raise ValueError(f"column {name}: {error}") from error
    return cells.str.removeprefix("'")


def _numbers(cells: pd.Series) -> pd.Series:
    if len(cells) and cells.str.fullmatch(r"-?\d{1,18}").all():
        return cells.astype("int64")
    return pd.Series([float(cell or "nan") for cell in cells], cells.index, float)  # To the last bit.
