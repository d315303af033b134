"""YAML and JSON files.

Every scalar stays text until its key says what it is, so that 1e-3 and 010 are decimal numbers and a domain
may be named `no`.
"""

import json
import re
from typing import Any

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import quote

_MAX_VALUES = 8 * limits.POINTS
"""Bounds what YAML's aliases can expand to."""


def parse_document(text: str) -> Any:
    """Return the contents of JSON or YAML text. Lines that start with // are comments."""
    text = re.sub(r"(?m)^ *//.*", "", text)
    try:
        return json.loads(
            text, object_pairs_hook=_mapping, parse_int=str, parse_float=str, parse_constant=str
        )
    except (json.JSONDecodeError, RecursionError):
        return parse_yaml(text)


def parse_yaml(text: str) -> Any:
    """Return the one document, as dicts, lists and text. An empty value, `~` or `null` is None."""
    import yaml  # Saved domains are JSON, and load without it.

    text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(4), text).replace("\t", " ")
    try:
        documents = _build(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.MarkedYAMLError as error:
        mark, opened = error.problem_mark, error.context_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        context = f" ({error.context} from line {opened.line + 1})" if opened else ""
        raise InputError(
            f"{place}{error.problem}{context}; check the brackets, commas and indentation"
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{str(error).splitlines()[0]}; remove that character") from None
    documents = [document for document in documents if document is not None]
    if len(documents) != 1:
        raise InputError(f"the file holds {len(documents)} YAML documents; keep exactly one")
    return documents[0]


def _mapping(pairs: list[tuple[Any, Any]], place: str = "") -> dict[str, Any]:
    """Return the pairs as a dict, refusing a key that is repeated or is not text."""
    entries = {}
    for key, value in pairs:
        if not isinstance(key, str):
            raise InputError(f"{place}expected a word as a key, found {quote(key)}")
        if key in entries:
            raise InputError(f"{place}the key {quote(key)} is given twice; keep one")
        entries[key] = value
    return entries


def _build(events: Any) -> list[Any]:
    """Build documents from the parser's events, so that the limits stop it early. No tag is acted on."""
    import yaml

    open_items: list[tuple[Any, list[Any], int]] = [(None, [], 0)]
    anchors: dict[str, tuple[Any, int]] = {}
    values = 0
    for event in events:
        place = f"line {event.start_mark.line + 1}: "
        before, values = values, values + 1
        value: Any
        if isinstance(event, yaml.CollectionStartEvent):
            if len(open_items) > limits.NESTING:
                raise InputError(
                    f"{place}nested deeper than the limit of {limits.NESTING}; check the brackets"
                )
            open_items.append((event, [], before))
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            event, value, before = open_items.pop()
            opened = f"line {event.start_mark.line + 1} and after: "
            if isinstance(event, yaml.MappingStartEvent):
                value = _mapping(list(zip(value[::2], value[1::2], strict=True)), opened)
        elif isinstance(event, yaml.ScalarEvent):
            value = (
                None if not event.style and event.value in ("", "~", "null", "Null", "NULL") else event.value
            )
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"{place}the alias {quote(event.anchor)} has no anchor before it; add one")
            value, size = anchors[event.anchor]
            values += size
        else:
            continue
        if values > _MAX_VALUES:
            raise InputError(f"{place}more values than the limit of {_MAX_VALUES:,}; simplify the file")
        if event.anchor:
            anchors[event.anchor] = value, values - before
        open_items[-1][1].append(value)
    return open_items[0][1]
