"""Rows of means and totals below a table of points."""

import re

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.plane import Points, resolution
from qttfem.geometry.values import quote
from qttfem.io.readers.rings import follows_axes, is_simple
from qttfem.io.readers.rows import Row
from qttfem.progress import notice

_SUMMARY = re.compile(
    r"((grand|sub) ?)?(totals?|sum|mean|average|avg|median|std|std?\.? ?dev|sd|count|min|minimum"
    r"|max|maximum|centroid|area|perimeter|summe|gesamt|ergebnis|mittelwert|somme|moyenne|suma|somma"
    r"|totale|promedio|media)( ?\(.*\)| values?)?[:.]?",
    re.IGNORECASE,
)


def without_summaries(rows: list[Row]) -> list[Row]:
    """Drop every row of totals, and the last rows while their label is a mean, a maximum or the like."""
    kept = [row for row in rows if _label(row).lower() not in ("total", "sum", "subtotal")]
    while kept and _SUMMARY.fullmatch(label := _label(kept[-1])):
        notice(f"Line {kept.pop().line} was passed over, as its label {quote(label)} names no corner.")
    return kept


def ends_with_summary(rows: list[Row], points: Points) -> bool:
    """Tell whether the last point is the mean or the sum of the others, under a label unlike theirs.

    Without labels, a mean that could be either is refused. The inner corner of an L or a dart is a mean too.
    """
    name = _statistic(points, rows[-1]) if len(rows) > 3 else ""
    if not name:
        return False
    what = f"{rows[-1].line} holds the {name} of the points above it"
    styles = {_label_style(row) for row in rows[:-1]}
    if len(styles) == 1 and _label_style(rows[-1]) not in styles:
        notice(f"Line {what}, and was passed over. If it is a corner, label it like the others.")
        return True
    if _label(rows[-1]) or rows[-1].numeric > 2 or follows_axes(points):
        return False
    if not is_simple(points[:-1]):
        return False
    if name == "mean" and len(rows) > 4:
        raise InputError(f"line {what}, which is ambiguous; remove it or, if it is a corner, list it first")
    if name == "mean" or len(rows) > 4:  # The last corner of a parallelogram may well be the sum.
        notice(f"Line {what}, and was read as a corner. Remove it if it is none.")
    return False


def _statistic(points: Points, last_row: Row) -> str:
    """Return what the last point is of the others, to the digits printed: "mean", "sum" or ""."""
    others, last = points[:-1], points[-1]
    decimals = max(map(len, re.findall(r"[.,](\d+)", " ".join(last_row.cells))), default=20)
    rounding = resolution(points) + min(0.5 * 10.0**-decimals, 0.002 * np.ptp(others, axis=0).max())
    if (others == last).all(axis=1).any():
        return ""
    values = {"mean": others.mean(axis=0), "sum": others.sum(axis=0)}
    return next((name for name, value in values.items() if np.abs(last - value).max() <= rounding), "")


def _label(row: Row) -> str:
    return next(
        (cell for cell, number in zip(row.cells, row.numbers, strict=True) if cell and number is None), ""
    )


def _label_style(row: Row) -> tuple[int, bool, bool]:
    """Return what tells A from P1, from a word and from a blank."""
    label = _label(row)
    return row.numeric, bool(label), len(label) > 2 and not any(map(str.isdigit, label))
