"""Noticing coordinates that are longitude and latitude, in which lengths and angles are distorted."""

from contextlib import suppress

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.plane import Points
from qttfem.geometry.values import as_points
from qttfem.progress import notice


def notice_degrees(points: Points, likely: bool = False, stated: bool = False) -> None:
    """Say so if the points (n, 2) of an outline look like a place on the globe.

    Such a place is small beside its distance from the origin, and its coordinates have fractions. Less is
    asked of a format in which degrees are `likely`, and only the range if the file has `stated` them.
    """
    if len(points) < 3:
        return
    reach, extent = np.abs(points).max(axis=0), np.ptp(points, axis=0).max()
    if reach.max() > 180 or reach.min() > 90:
        return
    has_fractions = (points * 4 % 1).any()
    is_remote = reach.max() > 1 and reach.max() > (2 if likely else 20) * extent
    if stated or (is_remote and (likely or has_fractions)):
        notice(
            "The coordinates look like longitude and latitude. They are taken as lengths in a plane, which "
            "stretches the shape from east to west; project them to metres first, for example to UTM."
        )


def notice_written_degrees(vertices: object) -> None:
    """Do the same for a problem file's `vertices`. With arcs or faults, they are left alone."""
    with suppress(InputError):
        notice_degrees(as_points(vertices, "vertices"))
