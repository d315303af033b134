"""Decoding a text file, however it was saved."""

import codecs
import re

from qttfem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, fallback: str | None = None) -> str:
    """Return the text with plain line ends. It may be UTF-8, UTF-16 or UTF-32, or else in the `fallback` encoding."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) / 4:  # UTF-16 without a byte-order mark.
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8":
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line}: the text is not valid {encoding.upper()}; save the file as UTF-8"
            ) from None
        text = content.decode(fallback)
    text = re.sub(r"\r*\n|\r", "\n", re.sub(r"\r{3,}", "\r", text)).rstrip("\x1a\0")
    text = re.sub("[\ufeff\u200b]", "", text).replace("\xa0", " ")
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError("this is not a text file; save the domain as YAML, JSON, CSV or a gmsh .msh file")
    if not text.strip():
        raise InputError("the file is empty; list the corners of a polygon in it")
    return text
