"""The keys of a problem file, from a file of any format."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from qttfem.errors import InputError
from qttfem.geometry.values import as_lines, quote
from qttfem.io.document import parse_document
from qttfem.io.formats import SUFFIXES, format_of
from qttfem.io.text import plain_text, read_bytes
from qttfem.problem.built_in import BUILT_IN, built_in

_SHAPE_KEYS = ("vertices", "holes", "slits", "patches", "bulges", "nodes", "groups", "boundary")
"""What `geometry: FILE` takes from that file."""


def read_entries(path: Path) -> Any:
    """Return the file's keys, with the shape that its `geometry` names in place of that key."""
    entries = _read(path, with_groups=False)
    key = _find_key(entries, "geometry")
    if key is None:
        return entries
    for other in ("vertices", "patches"):
        if _find_key(entries, other):
            raise InputError(f"give either `geometry` or `{other}`, but not both")
    name = entries.pop(key)
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"geometry: expected the name of a file, found {quote(name)}")
    try:
        shape = _shape(name, path)
    except InputError as error:
        raise InputError(f"geometry {quote(name)}: {error}") from None
    for added in ("holes", "slits"):
        if (key := _find_key(entries, added)) and added in shape:
            both = (shape[added] or [], entries.pop(key) or [])
            shape[added] = [item for items in both for item in as_lines(items, added)]
    return shape | entries


def files_of(path: str | os.PathLike[str]) -> list[Path]:
    """Return a domain file and those existing files from which it takes its shape. This never raises."""
    files = [Path(path)]
    with suppress(InputError):
        content = read_bytes(path)
        if format_of(files[0].suffix, content) == "document":
            entries = parse_document(plain_text(content))
            key = _find_key(entries, "geometry")
            if key and isinstance(entries[key], str) and entries[key] not in BUILT_IN:
                files.append(_beside(files[0], entries[key]))
    if files[-1].suffix.lower() == ".poly":
        files.append(files[-1].with_suffix(".node"))
    return files[:1] + [file for file in files[1:] if os.path.isfile(file)]  # noqa: PTH113


def _find_key(entries: Any, key: str) -> str | None:
    """Return the key as the file spells it."""
    written = entries if isinstance(entries, dict) else ()
    return next((spelling for spelling in written if spelling.strip().lower() == key), None)


def _beside(path: Path, name: str) -> Path:
    return path.parent / os.path.expanduser(name.strip().replace("\\", "/").replace("\0", ""))  # noqa: PTH111


def _shape(name: str, problem_file: Path) -> dict[str, Any]:
    if name in BUILT_IN:
        return {"patches": built_in(name).patches}
    entries = _read(_beside(problem_file, name), with_groups=True)
    if not (_find_key(entries, "vertices") or _find_key(entries, "patches")):
        raise InputError("it holds neither `vertices` nor `patches`; name the file that has the shape itself")
    return {key: entries[written] for key in _SHAPE_KEYS if (written := _find_key(entries, key))}


def _read(path: Path, with_groups: bool) -> Any:
    content = read_bytes(path)
    try:
        return _parse(content, path, with_groups)
    except InputError as error:
        if path.suffix.lower() in (*SUFFIXES, ""):
            raise
        raise InputError(
            f"{quote(path.suffix)} is not a format that qttfem reads, so export the outline as .dxf, "
            f".geojson, .wkt, .msh or .csv. Judged by its content: {error}"
        ) from None


def _parse(content: bytes, path: Path, with_groups: bool) -> Any:
    """Call the format's reader. Each is imported only now, as ezdxf and shapely are slow to load."""
    match format_of(path.suffix, content):
        case "document":
            return _read_document(plain_text(content))
        case "msh":
            from qttfem.io.readers.mesh import read_mesh

            return read_mesh(content, with_groups)
        case "dxf":
            from qttfem.io.readers.dxf import read_dxf

            return read_dxf(content)
        case "wkt":
            from qttfem.io.readers.wkt import read_wkt

            return read_wkt(plain_text(content))
        case "geo":
            from qttfem.io.readers.geo import read_geo

            return read_geo(plain_text(content))
        case "poly":
            from qttfem.io.readers.poly import read_poly

            return read_poly(plain_text(content), lambda: _node_text(path.with_suffix(".node")))
        case _:
            from qttfem.io.readers.point_table import read_points

            return read_points(plain_text(content))


def _read_document(text: str) -> Any:
    data = parse_document(text)
    if _find_key(data, "type") and not (_find_key(data, "vertices") or _find_key(data, "patches")):
        from qttfem.io.readers.geojson import read_geojson

        return read_geojson(data)
    entries = {"vertices": data} if isinstance(data, list) else data
    if key := _find_key(entries, "vertices"):
        from qttfem.io.readers.degrees import notice_written_degrees

        notice_written_degrees(entries[key])
    return entries


def _node_text(path: Path) -> str:
    try:
        return plain_text(read_bytes(path))
    except InputError as error:
        raise InputError(f"it lists no vertices, so they must be in {path.name}: {error}") from None
