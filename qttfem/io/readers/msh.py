"""The nodes and elements of a gmsh file, in format 4.1 or 2.2, text or binary."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import quote
from qttfem.io.readers.msh_section import EXPORT, Section
from qttfem.io.text import plain_text

GROUPS_OF_ELEMENT = 20
_NODES_OF_TYPE = {15: 1, 1: 2, 2: 3, 3: 4}
"""Points, lines, triangles and quadrangles."""


class Element(NamedTuple):
    """An element's node numbers, and the names of its physical groups. An unnamed group has its number."""

    nodes: list[int]
    groups: list[str]


def parse_msh(content: bytes, with_groups: bool) -> tuple[dict[int, list[float]], list[Element]]:
    """Return (x, y, z) by node number, and the elements."""
    binary = bool(re.match(rb"\$MeshFormat\s+\S+ 1 8\r?\n\x01\0\0\0", content))
    if not binary:
        content = plain_text(content).encode()
    header = re.search(rb"\$MeshFormat\s+(\S+)", content)
    if header is None:
        raise InputError(f"this is not a gmsh mesh, as it has no $MeshFormat; {EXPORT}")
    if header[1] not in (b"4.1", b"2.2", b"2.1", b"2"):
        raise InputError(f"gmsh format {quote(header[1].decode(errors='replace'))} is not read; {EXPORT}")
    old = header[1] != b"4.1"
    parametric = old and b"$ParametricNodes" in content
    node_section = Section(content, "ParametricNodes" if parametric else "Nodes", binary)
    element_section = Section(content, "Elements", binary)
    nodes = dict(_nodes_2(node_section, parametric) if old else _nodes_4(node_section))
    has_entities = with_groups and not old and b"$Entities" in content
    entities = dict(_entities_4(Section(content, "Entities", binary))) if has_entities else {}
    tagged = list(_elements_2(element_section) if old else _elements_4(element_section, entities))
    node_section.close()
    element_section.close()
    names = _physical_names(content)
    elements = []
    for element, tags in tagged:
        dimension = min(len(element) - 1, 2)
        groups = [names.get((dimension, abs(tag)), str(abs(tag))) for tag in tags if tag and with_groups]
        elements.append(Element(element, groups))
    return nodes, elements


def _physical_names(content: bytes) -> dict[tuple[int, int], str]:
    """Return the names by dimension and number. They are text even in a binary file."""
    section = content.partition(b"$PhysicalNames")[2].partition(b"$EndPhysicalNames")[0]
    listed = re.findall(r'(?m)^ *(\d)[ \t]+(\d{1,9})[ \t]+"(.+)"', section.decode(errors="replace"))
    return {(int(dimension), int(tag)): name for dimension, tag, name in listed}


def _entities_4(section: Section) -> Iterator[tuple[tuple[int, int], list[int]]]:
    """Yield the dimension and number of each point, curve and surface, with its physical groups."""
    for dimension, count in enumerate(section.take("Q", 4)[:3]):
        for _ in range(count):
            number = section.take("i")[0]
            section.take("d", 6 if dimension else 3)  # Its box.
            tags = section.take("i", section.take("Q")[0])
            limits.at_most(len(tags), GROUPS_OF_ELEMENT, "physical groups of one entity", "use fewer")
            if dimension:
                section.take("i", section.take("Q")[0])  # What bounds it.
            yield (dimension, number), tags


def _nodes_2(section: Section, parametric: bool) -> Iterator[tuple[int, list[float]]]:
    for _ in range(section.count()):
        yield section.take("i")[0], section.take("d", 3)
        if parametric:
            dimension, _ = section.take("i", 2)
            section.take("d", dimension if dimension < 3 else 0)


def _nodes_4(section: Section) -> Iterator[tuple[int, list[float]]]:
    for _ in range(section.take("Q", 4)[0]):
        dimension, _, parametric = section.take("i", 3)
        for number in section.take("Q", section.take("Q")[0]):
            yield number, section.take("d", 3)
            section.take("d", dimension if parametric else 0)


def _elements_2(section: Section) -> Iterator[tuple[list[int], list[int]]]:
    left = section.count()
    while left > 0:
        if section.binary:  # Elements come in runs, and each starts with its own number.
            kind, run, tags = section.take("i", 3)
        else:
            (_, kind, tags), run = section.take("i", 3), 1
        for _ in range(run):
            section.take("i", int(section.binary))
            physical = section.take("i", tags)[:1]
            yield section.take("i", _node_count(kind)), physical
        left -= run


def _elements_4(
    section: Section, entities: dict[tuple[int, int], list[int]]
) -> Iterator[tuple[list[int], list[int]]]:
    for _ in range(section.take("Q", 4)[0]):
        dimension, entity, kind = section.take("i", 3)
        size = _node_count(kind)
        for _ in range(section.take("Q")[0]):
            yield section.take("Q", 1 + size)[1:], entities.get((dimension, entity), [])


def _node_count(kind: int) -> int:
    if kind not in _NODES_OF_TYPE:
        raise InputError(f"the mesh has elements of gmsh type {kind}, which are curved or solid; {EXPORT}")
    return _NODES_OF_TYPE[kind]
