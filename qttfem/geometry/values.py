"""Turning users' numbers, points and lists into arrays, and quoting them in messages."""

import re
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.plane import Points, resolution

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"[+-]?(?:{UNSIGNED}|\.?nan|\.?inf(?:inity)?)", re.IGNORECASE | re.ASCII)


def quote(value: object) -> str:
    """Show a user's value in a message, short and on one line."""
    return reprlib.Repr(maxstring=60, maxother=60, maxlevel=2).repr(value)


def show(point: Points | complex) -> str:
    """Write a point for a message."""
    x, y = (point.real, point.imag) if isinstance(point, complex) else point[:2]
    return f"({x + 0:.12g}, {y + 0:.12g})"


def parse_number(text: str) -> float | None:
    """Return the number that the text spells, NaN and infinity included, or None."""
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(".", "") if text[-1].isalpha() else text)


def as_number(value: object, place: str) -> float:
    """Return a coordinate that was given as a number or as text."""
    number = None
    if isinstance(value, str):
        number = parse_number(value)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        number = np.inf if isinstance(value, int) and value.bit_length() > 1000 else float(value)
    if number is None:
        raise InputError(f"{place}: {quote(value)} is not a number; write it like 1.5 or 2e-3")
    if not np.isfinite(number):
        raise InputError(f"{place}: {number} is not finite; give every coordinate a value")
    if abs(number) > limits.COORDINATE:
        raise InputError(f"{place}: {number:g} is over the limit of {limits.COORDINATE:g}; use a larger unit")
    return number


def as_list(value: Any, place: str, expected: str, limit: int = limits.POINTS) -> list[Any]:
    """Return the items of a list, tuple, array or other ordered collection."""
    scalar = isinstance(value, np.ndarray) and value.ndim == 0
    if scalar or isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
        found = "nothing" if value is None else quote(value)
        raise InputError(f"{place}: expected {expected}, found {found}")
    items = list(islice(value, limit + 1))
    if len(items) > limit:
        raise InputError(f"{place}: more entries than the limit of {limit:,}; simplify the domain")
    return items


def as_lines(value: Any, place: str, limit: int = limits.POINTS) -> list[Any]:
    """Return the holes or slits in a list of them. A lone one needs no list around it."""
    if isinstance(value, Mapping):
        return [value]
    items = as_list(value, place, f"a list of {place.split()[-1]}, each a list of points")
    if items and _is_point(items[0]):
        return [items]
    return as_list(items, place, "a list", limit)


def _is_point(value: Any) -> bool:
    is_sequence = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1)
    return is_sequence and len(value) in (2, 3) and all(isinstance(item, str | Real) for item in value)


def as_points(value: object, place: str) -> Points:
    """Return (n, 2) from a list of [x, y], [x, y, z] with one z for all, or {x: …, y: …}."""
    rows = []
    for index, point in enumerate(
        as_list(value, place, "a list of points such as [[0, 0], [1, 0], [0, 1]]"), 1
    ):
        where = f"{place}, point {index}"
        if isinstance(point, Mapping):
            named = {str(key).strip().lower(): item for key, item in point.items()}
            if len(named) == len(point) and sorted(named) in (["x", "y"], ["x", "y", "z"]):
                point = [named[key] for key in sorted(named)]
        row = [as_number(item, where) for item in as_list(point, where, "[x, y]")]
        if len(row) not in (2, 3):
            raise InputError(f"{where}: expected [x, y] with decimal points, found {quote(row)}")
        rows.append([*row, 0.0][:3])
    return drop_height(np.array(rows).reshape(-1, 3), place)


def drop_height(points: Points, place: str) -> Points:
    """Return x and y of points (n, 3) that share one z."""
    if len(points):
        off = np.flatnonzero(np.abs(points[:, 2] - points[0, 2]) > resolution(points[:, :2]))
        if off.size:
            raise InputError(
                f"{place}: point {off[0] + 1} has z = {points[off[0], 2]:g} but the first has "
                f"{points[0, 2]:g}; a domain is plane, so give only x and y, with decimal points"
            )
    return points[:, :2].copy()


def check_extent(points: Points, place: str) -> None:
    """Refuse points that double precision cannot tell apart well enough."""
    extent = np.ptp(points.reshape(-1, 2), axis=0).max()
    if extent == 0:
        raise InputError(f"{place}: all points are the same; give the corners of a polygon")
    if extent < 1 / limits.COORDINATE:
        raise InputError(
            f"{place}: an extent of {extent:g} is under {1 / limits.COORDINATE:g}; use a smaller unit"
        )
    if extent < 1e5 * resolution(points):
        raise InputError(f"{place}: the domain is too small for its distance from the origin; move it closer")


def as_name(value: object) -> str:
    """Return a domain's name, which is one line of any text."""
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"name: expected some text, found {quote(value)}")
    limits.at_most(len(value), limits.NAME_LENGTH, "characters in the name", "shorten it")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in value):
        raise InputError(f"name: {quote(value)} holds a line break or a control character; remove it")
    if "\ufffd" in value:
        raise InputError(f"name: {quote(value)} has letters in an unknown encoding; save the file as UTF-8")
    return value
