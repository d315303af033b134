"""Loading and saving domains."""

import difflib
import json
import os
import re
from pathlib import Path
from typing import Any

from qttfem import limits
from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.io.document import parse_document
from qttfem.io.mesh import read_mesh
from qttfem.io.point_table import read_points
from qttfem.io.text import plain_text
from qttfem.problem.built_in import BUILT_IN, built_in
from qttfem.problem.domain import Domain

_DOCUMENTS = (".yaml", ".yml", ".json")


def load_domain(name_or_path: str | os.PathLike[str]) -> Domain:
    """Return one of the `BUILT_IN` domains, or read a YAML, JSON, CSV, text or gmsh file.

    A file that does not name its domain gives it its own name, without the suffix.
    """
    if isinstance(name_or_path, str) and name_or_path in BUILT_IN:
        return built_in(name_or_path)
    path = Path(name_or_path)
    try:
        name = "".join(c if c.isprintable() and c != "\ufffd" else "_" for c in path.stem)
        return Domain.from_dict(_entries(path), name[: limits.NAME_LENGTH].strip() or "domain")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save_domain(domain: Domain, path: str | os.PathLike[str]) -> None:
    """Write the domain with its patches, one a line, as JSON. That is also valid YAML."""
    if Path(path).suffix.lower() not in _DOCUMENTS:
        raise InputError(f"{path}: a domain is saved as .json, .yaml or .yml; change the suffix")
    entries = []
    for key, value in domain.to_dict().items():
        if isinstance(value, list):
            text = "[\n" + ",\n".join(f"    {json.dumps(item)}" for item in value) + "\n  ]"
        else:
            text = json.dumps(value, ensure_ascii=False)
        entries.append(f'  "{key}": {text}')
    try:
        with atomic(path) as partial:
            partial.write_text("{\n" + ",\n".join(entries) + "\n}\n", encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); choose another place") from None


def _entries(path: Path) -> Any:
    """Read the file with the reader for its content, or for its suffix where that leaves doubt."""
    content = _content(path)
    if path.suffix.lower() in _DOCUMENTS:
        return _read_document(content)
    if path.suffix.lower() == ".msh" or content.startswith(b"$MeshFormat"):
        return read_mesh(content)
    if re.search(
        r"""(?im)^[ \t{]*["']?(vertices|patches)["']? *:\s{0,99}[-\[]\s{0,99}[-\[{]""",
        plain_text(content),
    ):
        return _read_document(content)
    return read_points(content)


def _read_document(content: bytes) -> Any:
    data = parse_document(plain_text(content))
    return {"vertices": data} if isinstance(data, list) else data


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        close = difflib.get_close_matches(str(path).lower(), BUILT_IN, n=1)
        remedy = (
            f"did you mean {close[0]}?" if close else f"give a domain file or one of {', '.join(BUILT_IN)}"
        )
        raise InputError(f"no such file or built-in domain; {remedy}") from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); give a readable domain file") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(
            f"the file is over the limit of {limits.FILE_BYTES // 10**6} MB; simplify the domain"
        )
    return content
