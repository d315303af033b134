"""Outlines, their patches, and the patches' maps. Nothing here knows of trains, formulas or files."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """The example script of version 0.1 took these names from here, and users' copies of it still do."""
    if name not in ("Domain", "load_domain", "save_domain"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("qttfem"), name)
