"""The nodes and surface elements of a gmsh file, in format 4.1 or 2.2, text or binary.

The work is bounded by the file's size. meshio's reader allocates what a count or a node number asks for, so
one damaged digit could exhaust the memory.
"""

import re
import struct
from collections.abc import Iterator
from typing import Any

from qttfem.errors import InputError
from qttfem.geometry.values import quote
from qttfem.io.text import plain_text

EXPORT = "export a first-order 2D mesh from gmsh, in format 4.1 or 2.2"
_NODES_OF_TYPE = {15: 1, 1: 2, 2: 3, 3: 4}
"""Points, lines, triangles and quadrangles."""


def parse_msh(content: bytes) -> tuple[dict[int, list[float]], list[list[int]]]:
    """Return (x, y, z) by node number, and the node numbers of each triangle and quadrangle."""
    binary = bool(re.match(rb"\$MeshFormat\s+\S+ 1 8\r?\n\x01\0\0\0", content))
    if not binary:
        content = plain_text(content).encode()
    header = re.search(rb"\$MeshFormat\s+(\S+)", content)
    if header is None:
        raise InputError(f"this is not a gmsh mesh, as it has no $MeshFormat; {EXPORT}")
    if header[1] not in (b"4.1", b"2.2", b"2.1", b"2"):
        raise InputError(f"gmsh format {quote(header[1].decode(errors='replace'))} is not read; {EXPORT}")
    old = header[1] != b"4.1"
    node_section, element_section = (_Section(content, name, binary) for name in ("Nodes", "Elements"))
    nodes = dict(_nodes_2(node_section) if old else _nodes_4(node_section))
    elements = list(_elements_2(element_section) if old else _elements_4(element_section))
    node_section.close()
    element_section.close()
    return nodes, [element for element in elements if len(element) > 2]


class _Section:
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


def _nodes_2(section: _Section) -> Iterator[tuple[int, list[float]]]:
    for _ in range(section.count()):
        yield section.take("i")[0], section.take("d", 3)


def _nodes_4(section: _Section) -> Iterator[tuple[int, list[float]]]:
    for _ in range(section.take("Q", 4)[0]):
        dimension, _, parametric = section.take("i", 3)
        for number in section.take("Q", section.take("Q")[0]):
            yield number, section.take("d", 3)
            section.take("d", dimension if parametric else 0)


def _elements_2(section: _Section) -> Iterator[list[int]]:
    left = section.count()
    while left > 0:
        if section.binary:  # Elements come in runs, and each starts with its own number.
            kind, run, tags = section.take("i", 3)
            tags += 1
        else:
            (_, kind, tags), run = section.take("i", 3), 1
        for _ in range(run):
            section.take("i", tags)
            yield section.take("i", _node_count(kind))
        left -= run


def _elements_4(section: _Section) -> Iterator[list[int]]:
    for _ in range(section.take("Q", 4)[0]):
        size = _node_count(section.take("i", 3)[2])
        for _ in range(section.take("Q")[0]):
            yield section.take("Q", 1 + size)[1:]


def _node_count(kind: int) -> int:
    if kind not in _NODES_OF_TYPE:
        raise InputError(f"the mesh has elements of gmsh type {kind}, which are curved or solid; {EXPORT}")
    return _NODES_OF_TYPE[kind]
