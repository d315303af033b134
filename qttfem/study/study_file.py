"""Reading a study file and checking it against the schema."""

import difflib
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from qttfem.errors import InputError
from qttfem.study.points import KINDS

LARGEST_FILE = 100_000


class _Loader(yaml.BaseLoader):
    """Leaves every value as text, so that a domain called `no` or `007` keeps its name."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        mapping = {}
        for key_node, value_node in node.value:
            key = str(self.construct_scalar(key_node)).lower()
            if key in mapping:
                raise InputError(f"line {key_node.start_mark.line + 1}: the key {key} is given twice")
            mapping[key] = self.construct_object(value_node, deep=True)
        return mapping

    def compose_node(self, parent: Any, index: Any) -> yaml.Node | None:
        if self.check_event(yaml.AliasEvent):
            raise InputError(f"line {self.line + 1}: aliases (*name) are not supported; write the values out")
        return super().compose_node(parent, index)


def read_text(path: Path) -> str:
    """A study file's text, from UTF-8 or UTF-16. Other bytes can stand in comments without harm."""
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(f"a study file may have at most {LARGEST_FILE:,} bytes")
    data = path.read_bytes()
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    return data.decode("utf-8-sig", "replace")


def read_study_file(path: Path, schema: Path) -> dict[str, Any]:
    """The file's contents with every value as text. InputError names the first place that is wrong."""
    try:
        contents = yaml.load(read_text(path).expandtabs(2).replace("\N{NO-BREAK SPACE}", " "), _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"line {line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError("not YAML text; save it as UTF-8") from None
    if isinstance(contents, dict):  # A list whose blocks are all commented out is empty.
        contents |= {kind: [] for kind in KINDS if contents.get(kind) == ""}
    validator = jsonschema.Draft202012Validator(yaml.safe_load(schema.read_bytes()))
    errors = list(validator.iter_errors(contents))
    if errors:  # A misspelt key comes first, since it explains the one that is missing.
        raise InputError(_describe(min(errors, key=lambda error: error.validator != "additionalProperties")))
    return contents


def suggest(word: str, known: list[str]) -> str:
    """The end of a message about a name that is not one of `known`."""
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]}?" if close else f"there are: {', '.join(known)}"


def _describe(error: Any) -> str:
    steps = list(error.absolute_path)
    if len(steps) > 1 and steps[0] != "domains":
        steps[1] = f"block {steps[1] + 1}"
    place = ", ".join(step for step in steps if isinstance(step, str))
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        key = next(key for key in error.instance if key not in known)
        problem = f"unknown key {key}; {suggest(key, known)}"
    elif error.validator == "required":
        problem = (
            f"the key {next(key for key in error.validator_value if key not in error.instance)} is missing"
        )
    else:
        problem = f"must be {error.schema['description']}, not {str(error.instance or '')[:60]!r}"
    return f"{place}: {problem}" if place else problem
