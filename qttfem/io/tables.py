"""CSV files of results, in which users' text stays text, and which survive a visit to a spreadsheet."""

import csv
import io
import os
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.geometry.values import quote
from qttfem.io.cells import GUARDED, Column, typed_columns
from qttfem.io.text import decode, read_bytes
from qttfem.progress import notice

TABLE_BYTES = 500_000_000
TABLE_COLUMNS = 1_000
_SEPARATORS = (",", ";", "\t", "|")
_TOTALS = ("total", "sum", "mean", "average")
_TITLE_ROWS = 20
"""How far down the column names are looked for."""

type _Row = tuple[int, list[str]]
"""A line's number and its cells."""


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write any table atomically, with `'` before text that a spreadsheet would run as a formula."""
    cells = [[_guard(cell) for cell in row] for row in table.astype(object).itertuples(index=False)]
    with atomic(path) as partial:
        guarded = pd.DataFrame(cells, columns=table.columns, dtype=object)
        # With both characters in the line end, a cell that holds either is quoted.
        guarded.to_csv(partial, index=False, encoding="utf-8", lineterminator="\r\n")


def load_table(path: str | os.PathLike[str], kinds: Mapping[str, type]) -> pd.DataFrame:
    """Read what `write_table` wrote, or what a spreadsheet made of it.

    `kinds` gives the known columns as `bool`, `str` or `float`. The file may lack any of them, and a column
    of another name holds numbers if every cell is one.
    """
    try:
        text = _text(read_bytes(path, TABLE_BYTES), path)
        separator, header_line = _find_header(text, kinds)
        header, *rows = (row for row in _rows(text, separator) if row[0] >= header_line)
        if len(header[1]) > 1 and all(name.startswith(" ") for name in header[1][1:]):
            header, *rows = (row for row in _rows(text, separator, padded=True) if row[0] >= header_line)
        return pd.DataFrame(typed_columns(_columns(header, rows, kinds), separator))
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None


def _guard(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(GUARDED) else cell


def _text(content: bytes, path: str | os.PathLike[str]) -> str:
    text = decode(content)
    if "\ufffd" in text and "\ufffd".encode() not in content and b"\0" not in content:
        notice(f"{path} is not in UTF-8, and was read as Windows-1252. Check its accented letters.")
        return content.decode("cp1252", errors="replace")
    return text


def _rows(text: str, separator: str, at_most: int | None = None, padded: bool = False) -> list[_Row]:
    """Return the rows that are not blank. In a `padded` file, a space follows each separator."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=padded)
    rows: list[_Row] = []
    line = 1
    for cells in reader:
        if rows and len(cells) == 1 and cells[0].count(separator) >= len(rows[0][1]) - 1 > 0:
            # A spreadsheet that expects another separator takes the line as one cell, and may quote it.
            cells = next(csv.reader(io.StringIO(cells[0], newline=""), delimiter=separator))
        if any(cells) and (len(cells) > 1 or (cells[0].strip() and not cells[0].startswith("```"))):
            rows.append((line, cells))
        if len(rows) == at_most:
            break
        line = reader.line_num + 1
    return rows


def _find_header(text: str, kinds: Mapping[str, type]) -> tuple[str, int]:
    """Return the separator and the line of the column names, which is the first with the most known names."""
    known = {name.lower() for name in kinds}
    candidates = []
    for separator in _SEPARATORS:
        first_width = 0
        for line, cells in _rows(text[:100_000], separator, _TITLE_ROWS):
            names = {cell.strip().lower() for cell in cells if cell.strip()}
            found = len(names & known)
            if not first_width or (len(names) > first_width and 2 * found > len(names)):
                candidates.append(((found, -line, len(names)), separator, line))
            first_width = first_width or len(names)
    if not candidates or "\0" in text[:20]:
        raise InputError("it holds no table; save it as CSV, with the column names in the first line")
    _, separator, line = max(candidates, key=lambda candidate: candidate[0])
    return separator, line


def _columns(header: _Row, rows: list[_Row], kinds: Mapping[str, type]) -> list[Column]:
    """Return the named columns. One without a name, such as the row numbers that pandas adds, is left out."""
    header_line, written = header
    if len(written) > TABLE_COLUMNS:
        raise InputError(f"{len(written):,} columns are more than the limit of {TABLE_COLUMNS:,}")
    spelling = {name.lower(): name for name in kinds}
    names = [
        cell if cell in kinds else spelling.get("_".join(cell.lower().split()), cell.strip())
        for cell in written
    ]
    if not any(names) or any(re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", name) for name in names[:2]):
        raise InputError(f"line {header_line} must hold the column names, but is {quote(written)}")
    rows = [(line, cells) for line, cells in rows if cells != written]  # Tables joined end to end repeat it.
    if rows and _is_total(rows[-1][1], [kinds.get(name) for name in names]):
        rows.pop()
    for line, cells in rows:
        if any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(
                f"line {line} has {len(cells)} values but there are {len(names)} column names; "
                "put quotes around a value that holds the separator"
            )
    lines = [line for line, _ in rows]
    columns = []
    for index, name in enumerate(names):
        if name and name in names[:index]:
            raise InputError(f"line {header_line}: the column {quote(name)} is given twice; keep one")
        if name:
            cells = [cells[index] if index < len(cells) else "" for _, cells in rows]
            columns.append(Column(name, kinds.get(name), lines, cells))
    return columns


def _is_total(cells: list[str], kinds: list[type | None]) -> bool:
    """Tell a spreadsheet's summary from the row of a domain called `total`, whose other text is filled in."""
    other_text = [cell for cell, kind in zip(cells[1:], kinds[1:], strict=False) if kind in (str, bool)]
    return cells[0].strip().lower() in _TOTALS and bool(other_text) and not any(other_text)
