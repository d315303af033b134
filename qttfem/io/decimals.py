"""Decimal commas, and the marks that might group thousands instead."""

import re

from qttfem.errors import InputError
from qttfem.geometry.values import quote
from qttfem.progress import notice

_SPACED = re.compile(r"[+−-]?[1-9]\d{0,2}([ \u202f\u2009'’]\d{3})+([.,]\d+)?")
_BOTH_MARKS = re.compile(r"[+−-]?[1-9]\d{0,2}(?:(?P<point>\.\d{3})+,|(,\d{3})+\.)\d+")


def without_grouping(cell: str) -> str:
    """Drop the marks between thousands where they can be nothing else, as in 1 200, 1'200 or 1.200,5."""
    if match := _BOTH_MARKS.fullmatch(cell):
        return cell.replace("." if match["point"] else ",", "")
    return re.sub(r"[\s'’]", "", cell) if _SPACED.fullmatch(cell) else cell


def with_decimal_point(cell: str) -> str:
    """Take a comma between two digits as the decimal mark."""
    return re.sub(r"(?<=\d),(?=\d)", ".", cell) if "," in cell else cell


def check_decimal_marks(numbers: list[tuple[int, str]], separator: str, strict: bool = False) -> None:
    """Refuse a file's numbers, each with its line, if a comma or a point in them may group thousands.

    That needs exactly three digits after the mark every time. Files with semicolons come from countries that
    write 1.200,5, and files with commas from those that write 1,200.5. Where nothing speaks for either
    reading, the point is taken for a decimal mark with a notice, or refused if `strict`.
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
    line, first = marked[mark][0][0], cells[0]
    whole = [cell.strip() for _, cell in numbers if cell.strip() and mark not in cell]
    remedy = f"write {first}0 or {first.replace(mark, '')}"
    is_unproven = mark == "." and separator == ";" and not any(cell.strip("+-0") for cell in whole)
    if _suggests_thousands(cells, whole, mark, separator) or (strict and is_unproven):
        raise InputError(
            f"line {line}: {quote(first)} is ambiguous, as the mark in it could start the decimals or group "
            f"thousands; {remedy}"
        )
    if is_unproven:
        notice(f"The point in {first} on line {line} was read as a decimal mark. To be sure, {remedy}.")


def _suggests_thousands(marked: list[str], whole: list[str], mark: str, separator: str) -> bool:
    """Judge numbers with three digits after their mark by the separator, and by the numbers without one."""
    if mark == ",":
        return separator != ";"
    digits = max((len(cell.lstrip("+-0")) for cell in whole), default=0)
    has_hundreds = digits == 3
    # Whoever writes 800 without decimals would not write 1.2 as 1.200.
    is_padded = bool(whole) and digits <= 3 and any(cell.endswith("0") for cell in marked)
    if separator == ";":
        return is_padded or has_hundreds
    return separator != "," and is_padded and has_hundreds
