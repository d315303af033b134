"""Loading and saving domains."""

import json
import os
from pathlib import Path

from qttfem.files import atomic
from qttfem.geometry.built_in import BUILT_IN, built_in
from qttfem.geometry.domain import Domain


def load_domain(name_or_path: str | os.PathLike[str]) -> Domain:
    """Return a built-in domain, or read one from a file."""
    if name_or_path in BUILT_IN:
        return built_in(str(name_or_path))
    return Domain.from_dict(json.loads(Path(name_or_path).read_text()))


def save_domain(domain: Domain, path: str | os.PathLike[str]) -> None:
    """Write the domain as JSON."""
    with atomic(path) as partial:
        partial.write_text(json.dumps(domain.to_dict()))
