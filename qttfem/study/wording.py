"""Numbers and lists as figures and reports word them."""

from collections.abc import Iterable

import numpy as np

MISSING = "–"

type Rows = list[dict[str, str]]
"""A table for people: each row maps the column headings to text."""


def spell(tolerance: float) -> str:
    """A tolerance or an error as people write it: 1e-8, 2.5e-7."""
    return number(tolerance, ".1e").replace(".0e", "e")


def number(value: float, form: str = ".3g") -> str:
    """`value` in the format `form`, with a short exponent (4e-9), or a dash if it is missing."""
    if np.isnan(value):
        return MISSING
    if value == 0 and form.endswith("e"):
        return "0"
    text = f"{value:{form}}"
    if form.endswith("g") and 1e3 <= abs(value) < 1e6 and float(text).is_integer():
        return f"{float(text):,.0f}"
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def span(values: Iterable[float], form: str = ".3g") -> str:
    """The range of `values`: "2 to 9", or one number if both ends read the same."""
    known = [value for value in values if not np.isnan(value)] or [np.nan]
    return " to ".join(dict.fromkeys([number(min(known), form), number(max(known), form)]))


def listing(names: Iterable[str]) -> str:
    """The distinct names in order: "a, b and c"."""
    *first, last = dict.fromkeys(names)
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    """Such as "1 run" and "3 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def factor(ratio: float) -> str:
    """A ratio of costs, to two digits: 1.4×, 230×."""
    return MISSING if np.isnan(ratio) else f"{float(f'{ratio:.2g}'):,.{int(ratio < 9.95)}f}×"


def duration(seconds: float) -> str:
    """Seconds, or minutes from two minutes up."""
    if np.isnan(seconds):
        return MISSING
    return f"{number(seconds)} s" if seconds < 120 else f"{seconds / 60:.1f} min"
