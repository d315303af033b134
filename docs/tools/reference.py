"""Write docs/reference.md from the docstrings of the public interface: python reference.py"""

from collections.abc import Iterator
from pathlib import Path

import griffe

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs/reference.md"
NAMES = [
    *("solve", "Solution", "load_solution", "Domain", "load_domain", "save_domain", "InputError", "Notice"),
    *("study.tables.read_table", "workflow.RULES"),
]
OPENING = """\
<!-- docs/tools/reference.py writes this page from the docstrings. Edit those. -->

# Reference

These are the public names of the package `qttfem`. All other modules are internal.
In the shapes of arrays, q is the number of patches. [The glossary](ideas.md#glossary) has the other words."""


def reference() -> str:
    package = griffe.load("qttfem", search_paths=[ROOT], docstring_parser="google")
    parts = [OPENING]
    for name in NAMES:
        thing = package[name]
        heading = f"qttfem.{name}" if "." in name else name
        parts += [f"## `{heading}`", *_description(thing)]
        if thing.is_class:
            parts += _members(thing)
    return "\n\n".join(parts) + "\n"


def _description(thing: griffe.Object | griffe.Alias) -> Iterator[str]:
    if isinstance(function := getattr(thing, "final_target", thing), griffe.Function):
        yield f"```python\n{_signature(function)}\n```"
    for section in _docstring(thing).parsed:
        if section.kind == "text":
            yield section.value
        elif section.kind == "parameters":
            yield _table("Argument", {each.name: each.description for each in section.value})
        elif section.kind == "raises":
            yield _table("Raises", {str(each.annotation): each.description for each in section.value})
        else:
            raise ValueError(f"{thing.path}: a docstring's section of {section.kind.value} cannot be shown")


def _members(owner: griffe.Class) -> Iterator[str]:
    """A table of the attributes, and a section for each method. A docstring can mark one as internal."""
    members = [each for name, each in owner.members.items() if not name.startswith("_")]
    public = [each for each in members if not _docstring(each).value.startswith("Internal")]
    if attributes := {each.name: _docstring(each).value for each in public if each.is_attribute}:
        yield _table("Attribute", attributes)
    for method in (each for each in public if each.is_function):
        yield from [f"### `{owner.name}.{method.name}`", *_description(method)]


def _docstring(thing: griffe.Object | griffe.Alias) -> griffe.Docstring:
    if thing.docstring is None:
        raise ValueError(f"{thing.path} is public, and needs a docstring")
    return thing.docstring


def _signature(function: griffe.Function) -> str:
    """The call with its defaults, and an argument a line if it is long. The text says what the types are."""
    arguments = []
    for each in function.parameters:
        if each.kind is griffe.ParameterKind.keyword_only and "*" not in arguments:
            arguments.append("*")
        if each.kind is griffe.ParameterKind.var_keyword:
            arguments.append(f"**{each.name}")
        elif each.name not in ("self", "cls"):
            default = "" if each.default is None else f"={each.default}"
            arguments.append(each.name + default.replace("'", '"'))
    line = f"{function.name}({', '.join(arguments)})"
    if len(line) <= 90:
        return line
    return "\n".join([f"{function.name}(", *(f"    {each}," for each in arguments), ")"])


def _table(heading: str, meanings: dict[str, str]) -> str:
    cells = {name: " ".join(text.split()).replace("|", r"\|") for name, text in meanings.items()}
    rows = [f"| `{name}` | {cell} |" for name, cell in cells.items()]
    return "\n".join([f"| {heading} | Meaning |", "| --- | --- |", *rows])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
