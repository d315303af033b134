"""The entities that a DXF drawing shows as solid lines."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from logging.handlers import BufferingHandler
from typing import Any

from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.types import DXFTag

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import quote
from qttfem.io.formats import BINARY_DXF
from qttfem.io.text import decode
from qttfem.progress import notice

ENTITIES = 20_000
"""With those in blocks, each time that they are inserted."""
_ANNOTATION = re.compile(
    r"\w*(DIMENSION|LEADER|TEXT)|ACAD_TABLE|ATTDEF|ATTRIB|HATCH|IMAGE|OLE2FRAME|POINT|RAY|SOLID|TOLERANCE"
    r"|VIEWPORT|WIPEOUT|XLINE"
)
_COMMON_CODES = (5, 6, 8, 60, 62, 67)
"""Of an entity's handle, line type, layer, visibility, colour and space."""
REDRAW = "draw the outline with lines, polylines, arcs and circles"


def drawn_entities(content: bytes) -> list[Any]:
    """Return those of the model space, without annotations, dashed lines and hidden layers."""
    drawing = _load(content)
    entities, points = [], 0
    for entity in _flattened(drawing.modelspace(), drawing):
        entities.append(entity)
        points += len(entity) if entity.dxftype().endswith("POLYLINE") else 0
        limits.at_most(len(entities), ENTITIES, "entities", "export the outline alone")
        limits.at_most(points, limits.POINTS, "points of polylines", "export the outline alone")
    shapes = [entity for entity in entities if not _ANNOTATION.fullmatch(entity.dxftype())]
    shown = [entity for entity in shapes if entity.dxftype() != "INSERT" and _is_shown(entity, drawing)]
    solid = [entity for entity in shown if not _is_dashed(entity, drawing)] or shown
    if len(solid) < len(shown):
        notice(f"Dashed lines are not taken as boundary. The drawing has {len(shown) - len(solid):,}.")
    return solid


def _load(content: bytes) -> Drawing:
    """Load the drawing. ezdxf leaves out a damaged part with a line in its log, which the user should see."""
    log, complaints = logging.getLogger("ezdxf"), BufferingHandler(capacity=len(content))
    complaints.setLevel(logging.WARNING)
    log.addHandler(complaints)
    propagated, log.propagate = log.propagate, False  # The lines quote raw bytes, which no log file takes.
    try:
        drawing = Drawing.load(_tags(content))
    finally:
        log.removeHandler(complaints)
        log.propagate = propagated
    for record in complaints.buffer[:1]:
        notice(f"The drawing has a fault, so check the shape that was read: {quote(record.getMessage())}.")
    return drawing


def _tags(content: bytes) -> Iterator[DXFTag]:
    """Yield the file's tags, each a code and a value."""
    if content.startswith(BINARY_DXF):
        yield from binary_tags_loader(content)
        return
    lines = re.split(r"\r?\r?\n|\r", decode(content).strip())
    entity: list[DXFTag] = []
    for tag in ascii_tags_loader(io.StringIO("".join(f"{line.strip()}\n" for line in lines))):
        if tag.code == 0:
            yield from _marked(entity) if entity[:1] == [(0, "LWPOLYLINE")] else entity
            entity = []
        entity.append(tag)
    yield from entity


def _marked(polyline: list[DXFTag]) -> list[DXFTag]:
    """Lay out an LWPOLYLINE so that ezdxf reads it, though short exporters write no class markers or version.

    ezdxf looks for the attributes before the markers in a file without a version, and else after them.
    """
    start, *tags = (tag for tag in polyline if tag.code < 100 or 210 <= tag.code <= 230)
    common = [tag for tag in tags if tag.code in _COMMON_CODES]
    own = [tag for tag in tags if tag.code not in _COMMON_CODES]
    return [start, *tags, DXFTag(100, "AcDbEntity"), *common, DXFTag(100, "AcDbPolyline"), *own]


def _flattened(entities: Iterable[Any], drawing: Drawing, depth: int = 0) -> Iterator[Any]:
    """Yield the entities, and after each inserted block its contents, moved into place."""
    limits.at_most(depth, limits.NESTING, "blocks within one another", "explode them")
    for entity in entities:
        yield entity
        if entity.dxftype() == "INSERT" and _is_shown(entity, drawing):
            limits.at_most(entity.mcount, ENTITIES, "copies of a block", "export the outline alone")
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield copy
                contents = copy.virtual_entities(skipped_entity_callback=_refuse_unless_annotation)
                yield from _flattened(contents, drawing, depth + 1)


def _refuse_unless_annotation(entity: Any, _reason: str = "") -> None:
    if not _ANNOTATION.fullmatch(entity.dxftype()):
        raise InputError(f"the drawing has an entity {quote(entity.dxftype())}, which is not read; {REDRAW}")


def _layer(entity: Any, drawing: Drawing) -> Any:
    name = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
    return drawing.layers.get(name if name in drawing.layers else "0")


def _is_shown(entity: Any, drawing: Drawing) -> bool:
    layer = _layer(entity, drawing)
    invisible = entity.dxf.is_supported("invisible") and entity.dxf.invisible
    return not (invisible or layer.is_off() or layer.is_frozen())


def _is_dashed(entity: Any, drawing: Drawing) -> bool:
    """Tell a centre line, a hidden edge or a construction line by its line type."""
    name = entity.dxf.linetype if entity.dxf.is_supported("linetype") else "Continuous"
    if name.upper() == "BYLAYER":
        name = _layer(entity, drawing).dxf.linetype
    if name in drawing.linetypes and drawing.linetypes.get(name).simplified_line_pattern():
        return True
    return any(word in name.upper() for word in ("CENTER", "DASH", "DOT", "HIDDEN", "PHANTOM"))
