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


def decode(content: bytes) -> str:
    """Return the text of a file in UTF-8, UTF-16 or UTF-32, with plain line ends and spaces.

    Letters from a legacy code page become U+FFFD. They do no harm in a title or a comment, and are refused
    anywhere else.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) / 4:  # UTF-16 without a byte-order mark.
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    text = content.decode(encoding, errors="replace").rstrip("\x1a\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    text = re.sub(r"(?m)^```\w*$", "", re.sub("[\ufeff\u200b]", "", text))  # Pasted from a web page.
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError("this is not a text file; save the domain as YAML, JSON, CSV or a gmsh .msh file")
    if not text.strip():
        raise InputError("the file is empty; list the corners of a polygon in it")
    return text
