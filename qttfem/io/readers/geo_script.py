"""The points, curves, loops and surfaces that a gmsh .geo script declares.

The script is parsed and never run. A statement that could change the shape in another way is refused.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.values import quote
from qttfem.io.readers.geo_values import MESH_IT, Values

STATEMENTS = 50_000
_KINDS = {
    "Point": "point",
    "Line": "curve",
    "Circle": "curve",
    "Curve Loop": "loop",
    "Line Loop": "loop",
    "Plane Surface": "surface",
    "Ruled Surface": "surface",
    "Surface": "surface",
}
_NEXT_FREE = ("newl", "newc", "newll", "newcl", "news", "newreg")
"""Variables that hold the next free number. All kinds share it but points, which have `newp`."""
_DECLARATION = re.compile(rf"({'|'.join(_KINDS)}) ?(?=\()")
_ASSIGNMENT = re.compile(r"([A-Za-z_]\w*) ?(?:\[\]|\(\))? ?([-+*/]?)=")
_LEAVES_THE_SHAPE = re.compile(
    r"(Mesh(?!\.ScalingFactor)|General|Geometry(?!\.\w*Scal)|View|MeshSize|Characteristic Length|Field"
    r"|Background|Transfinite|Recombine|RecombineMesh|RefineMesh|Smoother|Reverse|ReverseMesh|Periodic"
    r"|Compound|Physical|Color|Printf|Save|Show|Hide|Exit)\b|(Point|Line|Curve) ?\{[^{}]*\} ?In Surface"
)
_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|//.*|/\*(?s:.*?)(?:\*/|\Z)')


class Declaration(NamedTuple):
    """A statement such as `Circle(3) = {1, 2, 3};`."""

    line: int
    word: str
    numbers: list[float]
    open_cascade: bool


class Script:
    """What a script declares, by kind and number."""

    def __init__(self, text: str) -> None:
        self.declared: dict[str, dict[float, Declaration]] = {kind: {} for kind in _KINDS.values()}
        self.physical_surfaces: set[float] = set()
        self.has_embedded_curves = self.merges_points = self._open_cascade = False
        self._values = Values()
        self._values.variables |= {name: [1.0] for name in ("newp", *_NEXT_FREE)}
        limits.at_most(text.count(";"), STATEMENTS, "statements", "simplify the script")
        for line, statement in _statements(text):
            try:
                self._read(line, statement)
            except InputError as error:
                raise InputError(f"line {line}: {error}") from None
            except (ArithmeticError, ValueError, TypeError, IndexError):
                raise InputError(f"line {line}: {quote(statement)} has no value; check it") from None

    def find(self, kind: str, number: float, user: Declaration) -> Declaration:
        """Return what another declaration refers to. A sign gives only a direction."""
        if abs(number) not in self.declared[kind]:
            raise InputError(f"line {user.line}: there is no {kind} {abs(number):g}; declare it")
        return self.declared[kind][abs(number)]

    def _read(self, line: int, statement: str) -> None:
        values = self._values
        if match := _DECLARATION.match(statement):
            values.start(statement[match.end() :])
            number = values.number()
            values.expect("=")
            self._declare(number, Declaration(line, match[1], values.numbers(), self._open_cascade))
        elif match := _ASSIGNMENT.match(statement):
            name, operation, value = match[1], match[2], statement[match.end() :]
            if value.lstrip().startswith('"'):
                return
            values.start(f"{name} {operation} ({value})" if operation else value)
            values.variables[name] = values.numbers()
        elif re.match(r"Physical Surface\b", statement):
            values.start(statement.rpartition("=")[2])
            self.physical_surfaces.update(map(abs, values.numbers()))
        elif match := _LEAVES_THE_SHAPE.match(statement):
            self.has_embedded_curves |= match[2] in ("Line", "Curve")
            return
        elif statement.startswith("SetFactory"):
            self._open_cascade = "opencascade" in statement.lower()
            return
        elif statement == "Coherence":
            self.merges_points = True
            return
        else:
            raise InputError(
                f"{quote(statement)} is not read, as the script is never run; use plain points, lines, "
                f"circle arcs, loops and plane surfaces, or {MESH_IT}"
            )
        values.finish()

    def _declare(self, number: float, declaration: Declaration) -> None:
        kind = _KINDS[declaration.word]
        if number in self.declared[kind]:
            raise InputError(f"{kind} {number:g} is declared twice; give each its own number")
        self.declared[kind][number] = declaration
        for name in ("newp",) if kind == "point" else _NEXT_FREE:
            self._values.variables[name] = [max([number + 1, *self._values.variables[name]])]


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Yield each statement with its first line, on one line and without comments."""
    text = _STRING_OR_COMMENT.sub(_disarmed, text)
    line = 1
    for statement in text.split(";"):
        if statement.strip():
            yield line + statement.removesuffix(statement.lstrip()).count("\n"), " ".join(statement.split())
        line += statement.count("\n")


def _disarmed(found: re.Match[str]) -> str:
    """Keep only the line ends of a comment, and drop the semicolons of a string."""
    return found[0].replace(";", "") if found[0].startswith('"') else " " + "\n" * found[0].count("\n")
