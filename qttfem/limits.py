"""The sizes past which input is refused at once. The pages on files, geometry and problems list them."""

from qttfem.errors import InputError

FILE_BYTES = 5_000_000
POINTS = 100_000
"""In an outline and its holes as given, with repeated and collinear points."""
CORNERS = 2_000
"""In an outline and its holes, without those."""
PATCHES = 20_000
NESTING = 20
"""Of lists and mappings in a file."""
NAME_LENGTH = 200
FORMULA_LENGTH = 2_000
FORMULA_NESTING = 50
COORDINATE = 1e30
"""Coordinates stay under this and a domain's extent over its reciprocal, so that the energy is a double."""
SOURCE = 1e60
"""Of the source, the reaction, boundary data and the exact solution."""
COEFFICIENT = 1e30
"""The coefficient stays between this and its reciprocal."""
REGIONS = 2_000
CONDITIONS = 1_000
GROUPS = 10_000


def at_most(count: int, limit: int, what: str, remedy: str) -> None:
    """Refuse a count that is over its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}; {remedy}")
