"""Follow a page of the manual as its reader would: python steps.py PAGE PICTURE...

The page is rewritten with what its steps print, and the pictures that they draw are copied to the paths
given. A fenced block is a step if it is

- a file, whose first line is a comment with its name,
- `console`, with commands after `$ `, whose output is kept only if the page shows some, or
- `pycon`, with statements of one line after `>>> `.
"""

import io
import re
import shlex
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image

WIDEST = 720  # Pixels.

_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
_FILE_NAME = re.compile(r"# (\S+\.\w+)\n")
_STEP = re.compile(r"^(\$|>>>) (.*)\n((?:(?!\$ |>>> ).*\n)*)", re.MULTILINE)


@dataclass
class Reader:
    """One who takes the steps, in a shell's current `folder` and in one Python with its `names`."""

    folder: Path
    names: dict[str, Any] = field(default_factory=dict)

    def follow(self, page: str) -> str:
        """The text of the page, with what its steps print now."""
        return _BLOCK.sub(self._block, page)

    def _block(self, block: re.Match[str]) -> str:
        language, text = block.groups()
        if name := _FILE_NAME.match(text):
            (self.folder / name[1]).write_text(text, encoding="utf-8")
        elif language in ("console", "pycon"):
            text = _STEP.sub(self._step, text)
        return f"```{language}\n{text}```"

    def _step(self, step: re.Match[str]) -> str:
        prompt, line, shown = step.groups()
        printed = self._command(line) if prompt == "$" else self._statement(line)
        return f"{prompt} {line}\n{printed if shown or prompt == '>>>' else ''}"

    def _command(self, line: str) -> str:
        """Run `cd`, or a program that is also a Python module."""
        program, *arguments = shlex.split(line)
        if program == "cd":
            self.folder /= arguments[0]
            return ""
        command = [sys.executable, "-m", program, *arguments]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        if done.returncode:
            raise RuntimeError(f"`{line}` ended with code {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def _statement(self, line: str) -> str:
        with chdir(self.folder), redirect_stdout(io.StringIO()) as printed:
            exec(compile(line, "the manual", "single"), self.names)
        return printed.getvalue()


def _copy_small(source: Path, target: Path) -> None:
    """Copy a picture at the width at which it is read, in 256 colours."""
    with Image.open(source) as original:
        picture = original.convert("RGB")
    picture.thumbnail((WIDEST, WIDEST), Image.Resampling.LANCZOS)
    picture.quantize(256, dither=Image.Dither.NONE).save(target, optimize=True)


if __name__ == "__main__":
    page, *pictures = map(Path, sys.argv[1:])
    with TemporaryDirectory() as folder:
        page.write_text(Reader(Path(folder)).follow(page.read_text(encoding="utf-8")), encoding="utf-8")
        for picture in pictures:
            _copy_small(next(Path(folder).rglob(picture.name)), picture)
