"""Numbers and lists as the report words them."""

from collections.abc import Iterable

import numpy as np

MISSING = "–"


def number(value: float, form: str = ".3g") -> str:
    """`value` in the format `form`, with a short exponent (4e-9), or a dash if it is missing."""
    if np.isnan(value):
        return MISSING
    if form.endswith("g") and 1e3 <= abs(value) < 1e6:
        return f"{float(f'{value:{form}}'):,.0f}"
    mantissa, _, exponent = f"{value:{form}}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def span(values: Iterable[float], form: str = ".3g") -> str:
    """The range of `values`: "2 to 9", or one number if both ends read the same."""
    known = [value for value in values if not np.isnan(value)] or [np.nan]
    return " to ".join(dict.fromkeys([number(min(known), form), number(max(known), form)]))


def listing(names: Iterable[str]) -> str:
    """The distinct names in order: "a, b and c"."""
    *first, last = dict.fromkeys(names)
    return f"{', '.join(first)} and {last}" if first else last


def duration(seconds: float) -> str:
    """Seconds, or minutes from two minutes up."""
    return f"{number(seconds)} s" if seconds < 120 else f"{seconds / 60:.1f} min"
