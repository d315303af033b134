"""Where the workflow's own files are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]

TEMPLATE = _PACKAGE / "template" if (_PACKAGE / "template").is_dir() else _PACKAGE.parent
"""The wheel carries them inside the package (see pyproject.toml), and a checkout has them at its top."""
