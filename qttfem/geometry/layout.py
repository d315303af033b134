"""A plane domain as conforming patches."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qttfem import progress
from qttfem.errors import InputError
from qttfem.geometry.arcs import curved_area
from qttfem.geometry.conformity import check_no_gaps, check_one_piece, weld
from qttfem.geometry.given import number_nodes, read_bulges, read_corners, read_whole_numbers
from qttfem.geometry.hints import count_corners, fine_mesh, many_sides, near_miss, sampled_curve
from qttfem.geometry.locate import locate
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points, cross, dot
from qttfem.geometry.topology import Side, Topology, boundary_loops, connect
from qttfem.geometry.values import quote

_REVERSED = [0, 3, 2, 1]
_NEEDLE = 100


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """Quadrangles that share whole sides and form one piece. Use `from_outline` or `from_patches`."""

    patches: Points
    """(q, 4, 2), counter-clockwise. Corners 0 to 3 are the images of (0, 0), (1, 0), (1, 1) and (0, 1), and
    side s runs from corner s to corner s + 1."""
    bulges: Points
    """(q, 4): tan(angle/4) of each side, which is 0 if it is straight and positive if it swells outwards."""
    topology: Topology
    """The two faces of a slit are boundary sides, and the vertices along them have different numbers."""
    region: Indices
    """(q,): the index of the region that holds each patch, or −1."""
    flipped: NDArray[np.bool_]
    """(q,): whether a patch was given clockwise. What was given as its side s is then its side 3 − s."""
    hints: tuple[str, ...] = ()
    """Sentences on how to pose the same domain with fewer patches."""

    def __post_init__(self) -> None:
        for array in (self.patches, self.bulges, self.topology.vertex, self.region, self.flipped):
            array.flags.writeable = False

    @classmethod
    def from_outline(
        cls,
        vertices: Any,
        holes: Iterable[Any] = (),
        slits: Iterable[Any] = (),
        regions: Iterable[Any] = (),
        keep: Iterable[Any] = (),
    ) -> "Layout":
        """Cut an outline into patches that follow its slits and regions.

        A ring lists points in order, with `{"through": [x, y]}` between two for an arc, or is a circle
        `{"centre": [x, y], "radius": r}`. A slit is an open line of the same kind. A region is a ring, or
        `{"vertices": ring, "holes": rings}`. The points in `keep` stay corners even on a straight line.
        """
        # These need shapely, which domains with given patches should not pay for.
        from qttfem.geometry.patchwork import patchwork
        from qttfem.geometry.plan import read_plan
        from qttfem.geometry.rings import Ring

        plan = read_plan(vertices, holes, slits, regions, keep)
        hints = _announced(
            sampled_curve([Ring.of(curves) for curves in plan.rings + plan.regions])
            + near_miss(plan.slits, plan.boundary)
            + many_sides(len(plan.boundary + plan.inner))
        )
        patches, bulges, topology, region = patchwork(plan)
        return cls(patches, bulges, topology, region, np.zeros(len(patches), dtype=bool), hints)

    @classmethod
    def from_patches(
        cls,
        patches: ArrayLike,
        bulges: ArrayLike | None = None,
        nodes: ArrayLike | None = None,
        region: ArrayLike | None = None,
        *,
        allow_gaps: bool = False,
    ) -> "Layout":
        """Take quadrangles (q, 4, 2) that meet corner to corner. They keep their order and first corners.

        Corners at one place are one vertex, unless `nodes` (q, 4) gives them different numbers, as along a
        slit. A very thin gap between patches is taken for a slip, unless `allow_gaps` says that it is meant.
        """
        corners = read_corners(patches)
        count = len(corners)
        curving = read_bulges(bulges, count)
        flipped = curved_area(corners, curving) < 0
        corners[flipped], curving[flipped] = corners[flipped][:, _REVERSED], 0 - curving[flipped, ::-1]
        corners, topology = weld(corners, curving)
        if not allow_gaps:
            check_no_gaps(corners, curving, topology)
        if nodes is not None:
            numbers = read_whole_numbers(nodes, "nodes", (count, 4))
            numbers[flipped] = numbers[flipped][:, _REVERSED]
            topology = connect(number_nodes(numbers, corners))
        check_one_piece(topology)
        regions = np.full(count, -1) if region is None else read_whole_numbers(region, "region", (count,))
        layout = cls(corners, curving, topology, regions, flipped)
        if allow_gaps:  # These patches were saved, and any advice came when they were made.
            return layout
        rings = list(zip(layout.rings, layout.ring_bulges, strict=True))
        return replace(layout, hints=_announced(fine_mesh(count, rings)))

    @cached_property
    def maps(self) -> tuple[PatchMap, ...]:
        """Each patch's map from the unit square."""
        return tuple(map(PatchMap, self.patches, self.bulges))

    @cached_property
    def loops(self) -> tuple[tuple[Side, ...], ...]:
        """The sides along the outline and then each hole or inner slit, with the domain on the left."""
        return boundary_loops(self.patches, self.bulges, self.topology)

    @cached_property
    def rings(self) -> tuple[Points, ...]:
        """The points (n, 2) at which the sides of each of `loops` start."""
        return self._along_loops(self.patches)

    @cached_property
    def ring_bulges(self) -> tuple[Points, ...]:
        """The bulges (n,) of the sides of each of `loops`."""
        return self._along_loops(self.bulges)

    @property
    def area(self) -> float:
        """The area, without the holes."""
        return float(curved_area(self.patches, self.bulges).sum())

    @property
    def corner_count(self) -> int:
        """How often the boundary changes its direction at a point, the tips and mouths of slits included."""
        return sum(map(count_corners, self.rings, self.ring_bulges))

    @property
    def hole_count(self) -> int:
        """The number of holes that no slit joins to the outline or to each other. A slit itself is none."""
        areas = map(curved_area, self.rings[1:], self.ring_bulges[1:])
        return sum(bool(area < -1e-14 * self.area) for area in areas)

    @property
    def needle_count(self) -> int:
        """The number of patches that, at some corner, are far longer than they are wide."""
        after, before = (np.roll(self.patches, step, axis=1) - self.patches for step in (-1, 1))
        mean_square = (dot(after, after) + dot(before, before)) / 2
        return int((mean_square > _NEEDLE * cross(after, before)).any(axis=1).sum())

    def locate(self, points: ArrayLike) -> tuple[Indices, Points]:
        """Return the patch (n,) of points (n, 2), −1 outside, and their coordinates (n, 2) in [0, 1]²."""
        try:
            array = np.atleast_2d(np.asarray(points, dtype=float))
        except (TypeError, ValueError):
            array = None
        if array is None or (array.size and array.shape[-1] != 2):
            raise InputError(f"points: expected an array of shape (n, 2), found {quote(points)}")
        return locate(self.maps, array.reshape(-1, 2))

    def _along_loops(self, values: Points) -> tuple[Points, ...]:
        found = tuple(values[tuple(np.transpose(loop))] for loop in self.loops)
        for array in found:
            array.flags.writeable = False
        return found

    def __repr__(self) -> str:
        return f"Layout(patches={len(self.patches)}, area={self.area:.6g})"


def _announced(hints: tuple[str, ...]) -> tuple[str, ...]:
    for hint in hints:
        progress.notice(hint)
    return hints
