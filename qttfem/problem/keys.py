"""The keys of a domain file."""

import difflib
from collections.abc import Mapping
from typing import Any

from qttfem.errors import InputError
from qttfem.geometry.values import parse_number, quote

FORMAT_VERSION = 1
KEYS = ("vertices", "holes", "patches", "source", "name", "version", "boundary")


def checked_keys(data: object) -> dict[str, Any]:
    """Return a domain's entries under lower-case keys, without an empty `name` or `holes`."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected `vertices: [[x, y], ...]` or `patches: ...`, found {quote(data)}")
    entries: dict[str, Any] = {}
    for written, value in data.items():
        key = str(written).strip().lower()
        if key in entries:
            raise InputError(f"the key {quote(written)} is given twice; keep one")
        entries[key] = value
    version = entries.get("version", FORMAT_VERSION)
    if not isinstance(version, str | int | float) or parse_number(str(version)) != FORMAT_VERSION:
        raise InputError(
            f"version: this qttfem reads format {FORMAT_VERSION}, not {quote(version)}; upgrade it"
        )
    for key in entries:
        if key not in KEYS:
            close = difflib.get_close_matches(key[:50], KEYS, n=1)
            remedy = (
                f"did you mean `{close[0]}`?" if close else "use vertices, holes, patches, source or name"
            )
            raise InputError(f"unknown key {quote(key)}; {remedy}")
    for key in ("name", "holes"):
        if isinstance(entries.get(key), str | list | None) and not entries.get(key):
            entries.pop(key, None)
    if ("vertices" in entries) == ("patches" in entries):
        raise InputError("give either `vertices`, for an outline, or `patches`, but not both")
    for key, partner in (("holes", "vertices"), ("boundary", "patches")):
        if key in entries and partner not in entries:
            raise InputError(f"`{key}` goes only with `{partner}`; remove it")
    return entries
