"""The keys of a problem file."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

from qttfem.errors import InputError
from qttfem.geometry.values import parse_number, quote

FORMAT_VERSION = 2
"""Format 1 has polygons and a source only. It is still written for problems that need no more."""
EQUATION_KEYS = ("source", "coefficient", "reaction", "conditions", "regions", "exact")
_PARTNERS = dict.fromkeys(("holes", "slits"), "vertices") | dict.fromkeys(
    ("boundary", "bulges", "nodes", "groups"), "patches"
)
KEYS = ("vertices", "patches", "name", *EQUATION_KEYS, *_PARTNERS, "version")
_OTHER_WORDS = {
    "source": ("f", "rhs"),
    "coefficient": ("a", "coef", "coeff", "conductivity", "diffusion"),
    "reaction": ("c",),
    "conditions": ("bc", "bcs", "boundary_conditions"),
    "regions": ("materials",),
    "slits": ("cracks",),
    "value": ("dirichlet",),
    "flux": ("neumann",),
    "transfer": ("robin",),
}
"""What other tools call our keys."""


def checked_keys(data: object) -> dict[str, Any]:
    """Return a problem's entries under lower-case keys, without an empty name or an empty list of parts."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected `vertices: [[x, y], ...]` or `patches: ...`, found {quote(data)}")
    entries = _lower_case(data, "")
    version = entries.get("version", FORMAT_VERSION)
    if not isinstance(version, str | int | float) or parse_number(str(version)) not in (1, FORMAT_VERSION):
        raise InputError(
            f"version: this qttfem reads formats 1 and {FORMAT_VERSION}, not {quote(version)}; upgrade it"
        )
    if "geometry" in entries:
        raise InputError("`geometry` names a file, so it goes only in a problem file; use load_domain")
    _check_known(
        entries,
        (*KEYS, "geometry"),
        "",
        listed=("vertices", "holes", "slits", "patches", *EQUATION_KEYS, "name"),
    )
    for key in ("name", "holes", "slits", "regions", "conditions", "groups"):
        if isinstance(entries.get(key), str | list | tuple | dict | None) and not entries.get(key):
            entries.pop(key, None)
    if ("vertices" in entries) == ("patches" in entries):
        raise InputError("give either `vertices`, for an outline, or `patches`, but not both")
    for key, partner in _PARTNERS.items():
        if key in entries and partner not in entries:
            raise InputError(f"`{key}` goes only with `{partner}`; remove it")
    return entries


def checked_part(data: object, keys: Sequence[str], place: str) -> dict[str, Any]:
    """Return the entries of a region, a condition or a group under lower-case keys."""
    if not isinstance(data, Mapping):
        raise InputError(f"{place}: expected keys such as {{{keys[0]}: ...}}, found {quote(data)}")
    entries = _lower_case(data, f"{place}: ")
    _check_known(entries, keys, f"{place}: ", listed=keys)
    return entries


def _lower_case(data: Mapping[Any, Any], prefix: str) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for written, value in data.items():
        key = str(written).strip().lower()
        key = "centre" if key == "center" else key
        if key in entries:
            raise InputError(f"{prefix}the key {quote(written)} is given twice; keep one")
        entries[key] = value
    return entries


def _check_known(entries: dict[str, Any], keys: Sequence[str], prefix: str, listed: Sequence[str]) -> None:
    for key, value in entries.items():
        if key in keys:
            continue
        if prefix and value is None and key.count(")") > key.count("("):
            # YAML has cut {value: max(x, y)} at the comma.
            raise InputError(f"{prefix}a formula with a comma needs quotes inside {{ }} or [ ]; add them")
        raise InputError(f"{prefix}unknown key {quote(key)}; {_remedy(key, keys, listed)}")


def _remedy(unknown: str, keys: Sequence[str], listed: Sequence[str]) -> str:
    """Guess only at a synonym or a slip: `advection` is spelled much like `reaction`, but is another term."""
    if unknown in ("centre", "radius") and "vertices" in keys:
        return "write a disc as `vertices: {centre: [x, y], radius: r}`"
    synonyms = [key for key in keys if unknown in _OTHER_WORDS.get(key, ())]
    same_initial = [key for key in keys if key[0] == unknown[:1]]
    if close := synonyms or difflib.get_close_matches(unknown[:50], same_initial, n=1, cutoff=0.8):
        return f"did you mean `{close[0]}`?"
    return f"use {', '.join(listed[:-1])} or {listed[-1]}"
