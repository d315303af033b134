"""Telling a domain file's format, by its suffix or else by its content."""

import re

from qttfem.io.text import plain_text

_FORMATS = {
    ".yaml": "document",
    ".yml": "document",
    ".json": "document",
    ".csv": None,
    ".tsv": None,
    ".txt": None,
    ".dat": None,
    ".msh": "msh",
    ".geojson": "document",
    ".wkt": "wkt",
    ".dxf": "dxf",
    ".poly": "poly",
    ".geo": "geo",
}
SUFFIXES = tuple(_FORMATS)
"""What a study looks for. Problem files come first, as they may name one of the others."""
DOCUMENT_SUFFIXES = SUFFIXES[:3]

BINARY_DXF = b"AutoCAD Binary DXF"
_WKT_TYPE = (
    r"\b(?:(?:MULTI)?(?:POLYGON|LINESTRING|CURVE|SURFACE)|CURVEPOLYGON|COMPOUNDCURVE|CIRCULARSTRING"
    r"|LINEARRING|GEOMETRYCOLLECTION) ?(?:ZM|Z|M)?\s{0,99}\("
)
_WKT_CONTENT = r"[\s(]{0,99}(?:[-+.\dE]{1,99}\s{1,99}[-+.\d]|[A-Z]{5,20}[\sZM]{0,9}\()"
WKT_START = re.compile(rf"{_WKT_TYPE}(?={_WKT_CONTENT})", re.IGNORECASE)
"""A type with a point or another type after it, so that the title "Polygon (mm)" is not taken for one."""
_MARKS = {
    "document": re.compile(
        r"""(?im)^[ \t{]*["']?(?:(?:vertices|patches)["']? *:\s{0,99}(?:[-\[]\s{0,99}[-\[{]|\{)"""
        r"""|geometry["']? *: *.{1,300}\.[a-z]{3,7}\W{0,9}$)|"(?:coordinates|features)" *:\s{0,99}\["""
    ),
    "dxf": re.compile(r"(?m)^ *0 *\nSECTION *\n *2 *$"),
    "geo": re.compile(r"(?m)^[ \t]*Point ?\(\w+\) ?= ?\{"),
    "wkt": re.compile(rf"(?im)^(?![ \t]*[#%/]).*?{WKT_START.pattern}"),
}


def format_of(suffix: str, content: bytes) -> str:
    """Return document (YAML, JSON or GeoJSON), msh, wkt, dxf, poly, geo, or points for a point a row."""
    by_suffix = _FORMATS.get(suffix.lower())
    if content.startswith(b"$MeshFormat"):
        return "msh"
    if by_suffix or content.startswith(BINARY_DXF):
        return by_suffix or "dxf"
    text = plain_text(content)
    return next((name for name, mark in _MARKS.items() if mark.search(text)), "points")
