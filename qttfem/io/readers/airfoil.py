"""The two layouts of airfoil coordinates. Both open with the airfoil's name, which may look like numbers."""

import numpy as np

from qttfem.geometry.plane import Points
from qttfem.geometry.values import parse_number


def airfoil_outline(text: str) -> Points | None:
    """Return the outline if the text has one of the layouts, and else None.

    Selig's runs from the trailing edge over the nose and back. Lednicer's counts the points of the upper
    and the lower surface, and then lists each from the nose.
    """
    lines = [words for line in text.split("\n") if (words := line.partition("#")[0].split())]
    if lines and (len(lines[0]) != 2 or parse_number(lines[0][0]) is None):
        name = lines.pop(0)
        if parse_number(name[0]) is not None and len(name) == 1:  # A count, or a point cut short.
            return None
    if len(lines) < 6 or any(len(words) != 2 for words in lines):
        return None
    points = np.array([[parse_number(word) for word in words] for words in lines], dtype=float)
    if not (np.abs(points) < 1e9).all():
        return None
    counts, surfaces = points[0], points[1:]
    if counts.sum() == len(surfaces) and counts.min() >= 2 and counts[0].is_integer():
        upper, lower = np.split(surfaces, [int(counts[0])])
        share_ends = np.abs(upper[[0, -1], 0] - lower[[0, -1], 0]).max() < 0.02 * np.ptp(surfaces[:, 0])
        if share_ends and _runs_aft(upper) and _runs_aft(lower):
            return np.concatenate([upper[::-1], lower])
    nose = int(points[:, 0].argmin())
    has_unit_chord = (
        np.abs(points[[0, nose, -1], 0] - [1, 0, 1]).max() < 0.01 and np.abs(points[:, 1]).max() < 0.5
    )
    return points if has_unit_chord and _runs_aft(points[nose::-1]) and _runs_aft(points[nose:]) else None


def _runs_aft(surface: Points) -> bool:
    """Tell whether x grows, but for the small step forwards that a cambered nose takes."""
    chord = surface[-1, 0] - surface[0, 0]
    return bool(chord > 0 and (np.diff(surface[:, 0]) > -0.01 * chord).all())
