"""All the lines that the patches must follow: the boundary, the slits and the sides of the regions."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.arcs import Complexes, as_complex
from qttfem.geometry.curves import Curve, encloses
from qttfem.geometry.network import Stroke, join
from qttfem.geometry.outline import clean_outline
from qttfem.geometry.plane import Indices, resolution
from qttfem.geometry.regions import check_regions, read_region, within
from qttfem.geometry.rings import read_polyline
from qttfem.geometry.values import as_lines, as_list, as_points, show

SLITS = 1_000
SIDES = 12_000
"""Of the outline, the holes, the slits and the regions together."""


@dataclass(frozen=True)
class Plan:
    """Curves that meet only at their ends."""

    rings: list[Stroke]
    """The outline and the holes, with the domain on the left."""
    inner: list[Curve]
    """The slits and the regions' sides that are not boundary, each once."""
    slits: list[Curve]
    regions: list[Stroke]
    """The sides of each region, with the region on the left."""
    kept: frozenset[complex]
    """Points that stay corners even where the curves pass through them smoothly."""

    @property
    def boundary(self) -> list[Curve]:
        """The curves of all rings."""
        return [curve for ring in self.rings for curve in ring]

    def mapped(self, move: Callable[[complex], complex]) -> "Plan":
        """Return the plan as moved and scaled by a function of points."""

        def moved(curves: list[Curve]) -> list[Curve]:
            return [Curve(move(start), move(end), bulge) for start, end, bulge in curves]

        rings, regions = list(map(moved, self.rings)), list(map(moved, self.regions))
        return Plan(rings, moved(self.inner), moved(self.slits), regions, frozenset(map(move, self.kept)))

    def region_of(self, points: Complexes) -> Indices:
        """Return the region that holds each point, or −1."""
        region = np.full(len(points), -1, dtype=np.intp)
        for index, sides in enumerate(self.regions):
            region[within(sides, points)] = index
        return region


def read_plan(vertices: object, holes: object, slits: object, regions: object, keep: object) -> Plan:
    """Check a domain's lines as users write them, and split them wherever they meet."""
    kept = as_complex(as_points(keep, "keep")).tolist()
    outline = clean_outline(vertices, holes, kept)
    listed = as_lines(slits, "slits", SLITS)
    cracks = {f"slit {k}": read_polyline(slit, f"slit {k}") for k, slit in enumerate(listed, 1)}
    if outline.slits:
        cracks["the stretch where the boundary runs out and back"] = outline.slits
    listed = as_list(regions, "regions", "a list of regions", limits.REGIONS)
    areas = [read_region(region, f"region {k}", kept) for k, region in enumerate(listed, 1)]
    rings = [ring.curves() for ring in outline.rings]
    strokes = [*rings, *cracks.values(), *areas]
    limits.at_most(sum(map(len, strokes)), SIDES, "sides", "simplify the regions and the slits")
    if len(strokes) == len(rings) and not kept:
        return Plan(rings, [], [], [], frozenset())

    joined, kept = join(strokes, kept, resolution(outline.rings[0].points))
    pieces = iter(joined)
    rings, cracks, areas = (
        [next(pieces) for _ in rings],
        {name: next(pieces) for name in cracks},
        list(pieces),
    )
    boundary = [curve for ring in rings for curve in ring]
    for name, sides in cracks.items():
        _check_slit(name, sides, boundary)
    check_regions(areas, boundary)
    faces = _once([curve for sides in cracks.values() for curve in sides], [])
    interfaces = _once([curve for sides in areas for curve in sides], boundary + faces)
    faces = _halve_lone(faces, boundary)
    kept += [point for curve in faces for point in curve[:2]]
    return Plan(rings, faces + interfaces, faces, areas, frozenset(kept))


def _once(curves: list[Curve], known: list[Curve]) -> list[Curve]:
    """Return the curves that are new, in either direction."""
    seen = {*known, *(curve.reverse() for curve in known)}
    new = []
    for curve in curves:
        if curve not in seen:
            seen |= {curve, curve.reverse()}
            new.append(curve)
    return new


def _halve_lone(slits: list[Curve], boundary: list[Curve]) -> list[Curve]:
    """Give a middle point to each slit that is one side between two tips.

    That point is doubled, so that the vertices alone tell the slit's two faces from a shared side.
    """
    meeting = Counter(point for curve in slits + boundary for point in curve[:2])
    return [
        piece
        for curve in slits
        for piece in curve.through([curve.at(0.5)] if meeting[curve.start] == meeting[curve.end] == 1 else [])
    ]


def _check_slit(name: str, sides: Stroke, boundary: list[Curve]) -> None:
    if not sides:
        raise InputError(f"{name} is too short to tell its ends apart; lengthen or remove it")
    if len(own := _once(sides, boundary)) < len(_once(sides, [])):
        along = next(side for side in sides if side not in own)
        raise InputError(f"{name} runs along the boundary at {show(along.at(0.5))}; remove that part of it")
    for k in np.flatnonzero(~encloses(boundary, [side.at(0.5) for side in sides])):
        raise InputError(
            f"{name} lies outside the domain between {show(sides[k].start)} and {show(sides[k].end)}; "
            "a slit must stay inside, and may end on the boundary"
        )
