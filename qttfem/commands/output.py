"""Writing to a terminal, a file or a pipe, whatever its encoding and whether or not anyone still reads it."""

import codecs
import io
import json
import math
import os
import sys
import unicodedata
from enum import IntEnum
from typing import Any, TextIO

from qttfem.errors import InputError


class Exit(IntEnum):
    DONE = 0
    NOT_CONVERGED = 1
    BAD_INPUT = 2
    OUT_OF_MEMORY = 3
    INTERRUPTED = 130


_SPELLINGS = {
    **{
        "ε": "eps",
        "Δ": "Laplace ",
        "∇": "grad ",
        "∫": "integral ",
        "π": "pi",
        "±": "+/-",
        "≥": ">=",
        "≤": "<=",
    },
    **{"−": "-", "–": "-", "×": "x", "·": "*", "…": "...", "→": "->", "²": "^2", "°": " degrees"},
}


def tolerate_encodings() -> None:
    """Spell out the characters that the streams' encodings lack."""
    codecs.register_error("qttfem-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="qttfem-spell")


def say(text: str = "", end: str = "\n") -> None:
    """Print a result. If the reader has gone, the work goes on, so that the files asked for are written."""
    try:
        print(text, end=end, flush=True)
    except OSError as error:
        _discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"the output cannot be written: {error.strerror or error}") from error


def tell(text: str, end: str = "\n") -> None:
    """Print on standard error, if there is one."""
    try:
        if sys.stderr is not None:
            print(text, end=end, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def say_json(record: dict[str, Any]) -> None:
    """Print strict JSON, in which a number that is not finite is null."""

    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    say(json.dumps(strict(record), allow_nan=False))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith("ch") else "s")


def _discard(stream: TextIO) -> None:
    """Send the rest to the null device, or Python would complain again when it flushes at exit."""
    with open(os.devnull, "wb") as null:  # noqa: PTH123
        os.dup2(null.fileno(), stream.fileno())


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELLINGS.get(letter) or unaccented or ascii(letter)[1:-1], error.start + 1
