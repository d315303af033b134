"""A plane domain as conforming patches."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qttfem.errors import InputError
from qttfem.geometry.arcs import curved_area
from qttfem.geometry.conformity import check_no_slits, check_one_piece, conforming_patches
from qttfem.geometry.locate import locate
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points
from qttfem.geometry.topology import Side, Topology, boundary_loops, connect
from qttfem.geometry.values import quote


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
        """Cut an outline into patches."""
        # These need shapely, which domains with given patches should not pay for.
        from qttfem.geometry.cutting.choose import cut
        from qttfem.geometry.outline import clean_rings

        if len(list(slits)) or len(list(regions)) or len(list(keep)):
            raise InputError("slits, regions and kept points cannot be cut yet")
        patches = cut(clean_rings(vertices, holes))
        try:
            return cls.from_patches(patches, allow_gaps=True)
        except InputError as error:
            raise InputError(
                f"the outline has a detail too fine to cut into patches; remove it ({error})"
            ) from None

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
        """Take quadrangles (q, 4, 2) that meet corner to corner."""
        corners, topology = conforming_patches(patches)
        count = len(corners)
        if not allow_gaps:
            check_no_slits(corners, topology)
        if nodes is not None:
            topology = connect(np.array(nodes, dtype=np.intp))
        check_one_piece(topology)
        return cls(
            corners,
            np.zeros((count, 4)) if bulges is None else np.array(bulges, dtype=float),
            topology,
            np.full(count, -1) if region is None else np.array(region, dtype=np.intp),
            np.zeros(count, dtype=bool),
        )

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
