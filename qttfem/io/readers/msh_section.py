"""A section of a gmsh file, in text or binary.

The work is bounded by the file's size. meshio's reader allocates what a count or a node number asks for, so
one damaged digit could exhaust the memory.
"""

import re
import struct
from typing import Any

from qttfem.errors import InputError

EXPORT = "export a first-order 2D mesh from gmsh, in format 4.1 or 2.2"


class Section:
    """The numbers between $Name and $EndName, taken in turn."""

    def __init__(self, content: bytes, name: str, binary: bool) -> None:
        self.name, self.binary = name, binary
        start, end = content.find(f"${name}".encode()), content.find(f"$End{name}".encode())
        if not 0 <= start < end:
            raise InputError(f"the section ${name} is missing or cut short; {EXPORT}")
        self._data = content[start:end].partition(b"\n")[2]
        self._words = iter(() if binary else self._data.split())
        self._offset = 0

    def take(self, kind: str, count: int = 1) -> list[Any]:
        """Return the next numbers, of a `kind` in `struct`: i for int, Q for size_t, d for double."""
        try:
            if not self.binary:
                return [(float if kind == "d" else int)(next(self._words)) for _ in range(count)]
            layout = struct.Struct(f"<{count}{kind}")
            self._offset += layout.size
            return list(layout.unpack_from(self._data, self._offset - layout.size))
        except (ValueError, StopIteration, struct.error):
            raise self.damaged() from None

    def count(self) -> int:
        """Return the count that opens a section of format 2, which is text even in a binary file."""
        if not self.binary:
            return self.take("i")[0]
        line = re.match(rb"(\d{1,9})\r?\n", self._data)
        if line is None:
            raise self.damaged()
        self._offset = line.end()
        return int(line[1])

    def close(self) -> None:
        """Refuse numbers that are left over, since a count was then wrong."""
        if self._data[self._offset :].strip() if self.binary else next(self._words, None):
            raise self.damaged()

    def damaged(self) -> InputError:
        return InputError(f"the section ${self.name} is damaged; {EXPORT}")
