"""Reading and decoding a text file, however it was saved."""

import codecs
import os
import re
from pathlib import Path

from qttfem import limits
from qttfem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | os.PathLike[str], limit: int = limits.FILE_BYTES) -> bytes:
    """Return the content of a file of at most `limit` bytes."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({getattr(error, 'strerror', error)}); check the path") from None
    if len(content) > limit:
        size = f"{limit // 10**6} MB" if limit >= 10**6 else f"{limit:,} bytes"
        raise InputError(f"the file is over the limit of {size}; make it smaller")
    return content


def decode(content: bytes) -> str:
    """Return the exact text of a file in UTF-8, UTF-16 or UTF-32.

    Letters from a legacy code page become U+FFFD. They do no harm in a title or a comment, and readers refuse
    them anywhere else.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and content.count(0) > len(content) / 4:  # UTF-16 without a byte-order mark.
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    return content.decode(encoding, errors="replace").rstrip("\x1a\0")


def plain_text(content: bytes) -> str:
    """Return the decoded text with plain line ends and spaces. An empty or binary file is refused."""
    text = decode(content)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    text = re.sub(r"(?m)^```\w*$", "", re.sub("[\ufeff\u200b]", "", text))  # Pasted from a web page.
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise InputError("this is not a text file; save it as plain text in UTF-8")
    if not text.strip():
        raise InputError("the file is empty")
    return text
