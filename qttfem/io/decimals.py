"""Decimal commas, and the marks that might group thousands instead."""

import re

from qttfem.errors import InputError
from qttfem.geometry.values import quote


def with_decimal_point(cell: str) -> str:
    """Take a comma between two digits as the decimal mark."""
    return re.sub(r"(?<=\d),(?=\d)", ".", cell) if "," in cell else cell


def check_decimal_marks(numbers: list[tuple[int, str]], separator: str) -> None:
    """Refuse a file's numbers, each with its line, if a comma or a point in them may group thousands.

    Files with semicolons come from countries that write 1.200,5, and the others mostly from those that write
    1,200.5. The other mark is doubtful if exactly three digits follow it every time.
    """
    marked = {mark: [(line, cell) for line, cell in numbers if mark in cell] for mark in ",."}
    if marked[","] and marked["."]:
        (comma_line, comma), (point_line, point) = marked[","][0], marked["."][0]
        raise InputError(
            f"line {comma_line} has {quote(comma)} but line {point_line} has {quote(point)}; "
            "use one decimal mark throughout, and no thousands separators"
        )
    mark, name = (".", "point") if separator == ";" else (",", "comma")
    grouped = re.compile(rf"\W?[1-9]\d?\d?[{mark}]\d{{3}}")
    if marked[mark] and all(grouped.fullmatch(cell.strip()) for _, cell in marked[mark]):
        line, cell = marked[mark][0]
        raise InputError(
            f"line {line}: {quote(cell)} is ambiguous, as the {name} could be a decimal mark or group "
            f"thousands; write {cell.replace(mark, '')} or {cell}0"
        )
