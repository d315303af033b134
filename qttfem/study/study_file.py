"""Reading a study file and checking it against the schema."""

from pathlib import Path
from typing import Any

import jsonschema
import yaml

from qttfem.errors import InputError
from qttfem.io.document import parse_yaml
from qttfem.io.text import plain_text, read_bytes
from qttfem.study.blocks import BLOCK_KEYS
from qttfem.study.points import KINDS
from qttfem.study.settings import suggest
from qttfem.study.template import TEMPLATE

LARGEST_FILE = 100_000
SCHEMA = TEMPLATE / "workflow/schemas/study.schema.yaml"
_CASELESS = {*BLOCK_KEYS, "d", "eps", "tol", "quadrature", "glue", "vertices", "threads"}
"""Keys that may be written in capitals. A solver's other settings are spelt as it spells them."""


def read_study_file(path: Path) -> dict[str, Any]:
    """The file's contents with every value as text. InputError names the first place that is wrong."""
    contents = parse_yaml(plain_text(read_bytes(path, LARGEST_FILE)).expandtabs(2))
    if isinstance(contents, dict):
        contents = _renamed(contents, [key.lower() for key in contents])
        for kind in contents.keys() & KINDS:
            blocks = contents[kind] or []  # A list whose blocks are all commented out is empty.
            contents[kind] = list(map(_block, blocks)) if isinstance(blocks, list) else blocks
    validator = jsonschema.Draft202012Validator(yaml.safe_load(SCHEMA.read_bytes()))
    errors = list(validator.iter_errors(contents))
    if errors:  # A misspelt key comes first, since it explains the one that is missing.
        raise InputError(_describe(min(errors, key=lambda error: error.validator != "additionalProperties")))
    return contents


def _block(block: Any) -> Any:
    if not isinstance(block, dict):
        return block
    return _renamed(block, [key.lower() if key.lower() in _CASELESS else key for key in block])


def _renamed(mapping: dict[str, Any], keys: list[str]) -> dict[str, Any]:
    if len(set(keys)) < len(keys):
        raise InputError(f"the key {max(keys, key=keys.count)} is given twice")
    return dict(zip(keys, mapping.values(), strict=True))


def _describe(error: Any) -> str:
    steps = list(error.absolute_path)
    if len(steps) > 1 and steps[0] != "domains":
        steps[1] = f"block {steps[1] + 1}"
    place = ", ".join(step for step in steps if isinstance(step, str))
    known = list(error.schema.get("properties", ()))
    if error.validator == "additionalProperties":
        key = next(key for key in error.instance if key not in known)
        problem = f"unknown key {key}; {suggest(key, known)}"
    elif error.validator == "required":
        key = next(key for key in error.validator_value if key not in error.instance)
        misspelt = [given for given in error.instance if suggest(given, [key]).startswith("did")]
        problem = (
            f"unknown key {misspelt[0]}; did you mean {key}?" if misspelt else f"the key {key} is missing"
        )
    else:
        problem = f"must be {error.schema['description']}, not {str(error.instance or '')[:60]!r}"
    return f"{place}: {problem}" if place else problem
