"""Decimal commas, and the marks that might group thousands instead."""

import re

from qttfem.errors import InputError
from qttfem.geometry.values import quote


def with_decimal_point(cell: str) -> str:
    """Take a comma between two digits as the decimal mark."""
    return re.sub(r"(?<=\d),(?=\d)", ".", cell) if "," in cell else cell


def check_decimal_marks(numbers: list[tuple[int, str]], separator: str) -> None:
    """Refuse a file's numbers, each with its line, if a comma or a point in them may group thousands.

    That needs exactly three digits after the mark every time. Files with semicolons come from countries that
    write 1.200,5, and files with commas from those that write 1,200.5.
    """
    marked = {mark: [(line, cell) for line, cell in numbers if mark in cell] for mark in ",."}
    if marked[","] and marked["."]:
        (comma_line, comma), (point_line, point) = marked[","][0], marked["."][0]
        raise InputError(
            f"line {comma_line} has {quote(comma)} but line {point_line} has {quote(point)}; "
            "use one decimal mark throughout, and no thousands separators"
        )
    mark = "," if marked[","] else "."
    cells = [cell.strip() for _, cell in marked[mark]]
    if not cells or not all(re.fullmatch(r"\W?[1-9]\d?\d?[,.]\d{3}", cell) for cell in cells):
        return
    whole = [len(cell.strip(" +-").lstrip("0")) for _, cell in numbers if cell.strip() and mark not in cell]
    # Whoever writes 800 without decimals would not write 1.2 as 1.200.
    is_padded = bool(whole) and any(cell.endswith("0") for cell in cells)
    if mark == ",":
        is_doubtful = separator != ";"
    elif separator == ";":
        is_doubtful = is_padded or max(whole, default=0) not in (1, 2)
    else:
        is_doubtful = separator != "," and is_padded and max(whole) == 3
    if is_doubtful:
        raise InputError(
            f"line {marked[mark][0][0]}: {quote(cells[0])} is ambiguous, as the mark in it could start the "
            f"decimals or group thousands; write {cells[0]}0 or {cells[0].replace(mark, '')}"
        )
