"""Loading and saving domains."""

import difflib
import json
import os
from pathlib import Path

from qttfem import limits
from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.io.entries import files_of as files_of
from qttfem.io.entries import read_entries
from qttfem.io.formats import DOCUMENT_SUFFIXES
from qttfem.problem.built_in import BUILT_IN, built_in
from qttfem.problem.domain import Domain


def load_domain(name_or_path: str | os.PathLike[str]) -> Domain:
    """Read a problem file, an outline or a mesh, or return "triangle", "star", "square" or "lshape".

    A file that does not name its domain gives it its own name, without the suffix.
    """
    if isinstance(name_or_path, str) and name_or_path in BUILT_IN:
        return built_in(name_or_path)
    path = Path(name_or_path)
    try:
        _check_exists(path)
        name = "".join(c if c.isprintable() and c != "\ufffd" else "_" for c in path.stem)
        return Domain.from_dict(read_entries(path), name[: limits.NAME_LENGTH].strip() or "domain")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save_domain(domain: Domain, path: str | os.PathLike[str]) -> None:
    """Write the domain with its patches, one a line, as JSON. That is also valid YAML."""
    if Path(path).suffix.lower() not in DOCUMENT_SUFFIXES:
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


def _check_exists(path: Path) -> None:
    if not os.path.lexists(path):
        # A missing square.yaml is the user's own problem, for which the built-in square is no stand-in.
        is_bare_name = str(path) == path.stem
        close = difflib.get_close_matches(path.stem.lower(), BUILT_IN, n=1) if is_bare_name else []
        remedy = (
            f"did you mean {close[0]}?" if close else f"give a domain file or one of {', '.join(BUILT_IN)}"
        )
        raise InputError(f"no such file or built-in domain; {remedy}")
