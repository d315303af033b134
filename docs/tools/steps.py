"""Follow a page of the manual as its reader would: python steps.py PAGE PICTURE...

The pictures that the steps draw are then copied to the paths given. A fenced block is a step if it is

- a file, whose first line is a comment with its name,
- `console`, with commands after `$ ` and what they print, in which `...` stands for any text, or
- `pycon`, which runs as a doctest.
"""

import doctest
import re
import shlex
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image

WIDEST = 640  # Pixels.

_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
_FILE_NAME = re.compile(r"# (\S+\.\w+)\n")
_COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
_LENIENT = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class StepFailed(Exception):
    """A step did not do what the page says."""


def follow(page: str, folder: Path) -> Path:
    """Take the steps in the text of a page, starting in `folder`. Returns the folder in which they end."""
    names: dict[str, Any] = {}
    for language, text in _BLOCK.findall(page):
        if name := _FILE_NAME.match(text):
            (folder / name[1]).write_text(text, encoding="utf-8")
        elif language == "console":
            for command, shown in _COMMAND.findall(text):
                folder = _run_command(command, shown, folder)
        elif language == "pycon":
            names = _run_python(text, names, folder)
    return folder


def _run_command(command: str, shown: str, folder: Path) -> Path:
    """Run `cd`, or a program that is also a Python module. Its output is compared if the page shows any."""
    program, *arguments = shlex.split(command)
    if program == "cd":
        return folder / arguments[0]
    done = subprocess.run(
        [sys.executable, "-m", program, *arguments], cwd=folder, capture_output=True, encoding="utf-8"
    )
    if done.returncode or (shown and not doctest.OutputChecker().check_output(shown, done.stdout, _LENIENT)):
        raise StepFailed(f"`{command}` ended with code {done.returncode}:\n{done.stdout}{done.stderr}")
    return folder


def _run_python(text: str, names: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Run a doctest that sees `names`, and return the names that it leaves."""
    test = doctest.DocTestParser().get_doctest(text, names, "step", None, None)
    complaints: list[str] = []
    with chdir(folder):
        doctest.DocTestRunner(verbose=False).run(test, out=complaints.append, clear_globs=False)
    if complaints:
        raise StepFailed("".join(complaints))
    return test.globs


def _copy_small(source: Path, target: Path) -> None:
    """Copy a picture at the width at which it is read, in 256 colours."""
    with Image.open(source) as picture:
        picture.thumbnail((WIDEST, WIDEST), Image.Resampling.LANCZOS)
        picture.convert("RGB").quantize(256, dither=Image.Dither.NONE).save(target, optimize=True)


if __name__ == "__main__":
    page, *pictures = map(Path, sys.argv[1:])
    with TemporaryDirectory() as start:
        end = follow(page.read_text(encoding="utf-8"), Path(start))
        for picture in pictures:
            _copy_small(next(end.rglob(picture.name)), picture)
