"""A polygon cut into patches, with its source term."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qttfem.errors import InputError
from qttfem.geometry.conformity import check_no_slits, check_one_piece, conforming_patches
from qttfem.geometry.locate import locate
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points, signed_area
from qttfem.geometry.topology import Topology, boundary_rings
from qttfem.geometry.values import as_list, as_name, as_points, quote
from qttfem.problem.finite import check_finite
from qttfem.problem.keys import FORMAT_VERSION, checked_keys
from qttfem.problem.source import Source


@dataclass(frozen=True, eq=False, repr=False)
class Domain:
    """Where −Δu = f is solved, with u = 0 on the boundary. Make one with `from_outline` or `from_patches`."""

    name: str
    patches: Points
    """(q, 4, 2), convex, conforming and counter-clockwise. Corners 0 to 3 are the images of (0, 0), (1, 0),
    (1, 1) and (0, 1), and side s runs from corner s to corner s + 1."""
    topology: Topology
    rings: tuple[Points, ...]
    """The patch corners along the outline and then each hole, each (n, 2), with the domain on the left."""
    source: Source

    @classmethod
    def from_outline(
        cls,
        vertices: ArrayLike,
        holes: Iterable[ArrayLike] = (),
        source: float | str | Source = 1,
        name: str = "domain",
    ) -> "Domain":
        """Cut a simple polygon into patches. `vertices` and each of the `holes` list points in order."""
        # These need shapely, which domains with given patches should not pay for.
        from qttfem.geometry.cutting.choose import cut
        from qttfem.geometry.outline import clean_rings

        name, source = as_name(name), Source(source)
        patches = cut(clean_rings(vertices, holes))
        try:
            checked = conforming_patches(patches)
        except InputError as error:
            raise InputError(
                f"the outline has a detail too fine to cut into patches; remove it ({error})"
            ) from None
        return cls._assemble(*checked, source, name)

    @classmethod
    def from_patches(
        cls, patches: ArrayLike, source: float | str | Source = 1, name: str = "domain"
    ) -> "Domain":
        """Take convex quadrangles (q, 4, 2) that meet corner to corner.

        They keep their order and first corners. One that is listed clockwise is reversed.
        """
        corners, topology = conforming_patches(patches)
        check_no_slits(corners, topology)
        return cls._assemble(corners, topology, Source(source), as_name(name))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], name: str = "domain") -> "Domain":
        """Build a domain from the result of `to_dict` or the keys of a domain file. `name` is a default."""
        entries = checked_keys(data)
        source, name = entries.get("source", 1), entries.get("name", name)
        if "vertices" in entries:
            return cls.from_outline(entries["vertices"], entries.get("holes", ()), source, name)
        if "boundary" not in entries:
            return cls.from_patches(entries["patches"], source, name)
        # A saved domain states its boundary, which shows that any narrow slit in it is meant.
        domain = cls._assemble(*conforming_patches(entries["patches"]), Source(source), as_name(name))
        stated = (
            as_points(ring, "boundary")
            for ring in as_list(entries["boundary"], "boundary", "a list of rings")
        )
        if [ring.tolist() for ring in stated] != [ring.tolist() for ring in domain.rings]:
            raise InputError("boundary: it is not that of the patches; remove this key after editing them")
        return domain

    @classmethod
    def _assemble(cls, patches: Points, topology: Topology, source: Source, name: str) -> "Domain":
        check_one_piece(topology)
        check_finite(source, patches)
        rings = boundary_rings(patches, topology)
        for array in (patches, topology.vertex, *rings):
            array.flags.writeable = False
        return cls(name, patches, topology, rings, source)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data, fit for JSON, from which `from_dict` rebuilds exactly this domain."""
        return {
            "version": FORMAT_VERSION,
            "name": self.name,
            "source": self.source.text,
            "patches": self.patches.tolist(),
            "boundary": [ring.tolist() for ring in self.rings],
        }

    @cached_property
    def maps(self) -> tuple[PatchMap, ...]:
        """Each patch's map from the unit square."""
        return tuple(PatchMap(corners) for corners in self.patches)

    @property
    def area(self) -> float:
        """The area, without the holes."""
        return float(signed_area(self.patches).sum())

    def locate(self, points: ArrayLike) -> tuple[Indices, Points]:
        """Return the patch (n,) of points (n, 2), −1 outside, and their coordinates (n, 2) in [0, 1]²."""
        try:
            array = np.atleast_2d(np.asarray(points, dtype=float))
        except (TypeError, ValueError):
            array = None
        if array is None or (array.size and array.shape[-1] != 2):
            raise InputError(f"points: expected an array of shape (n, 2), found {quote(points)}")
        return locate(self.maps, array.reshape(-1, 2))

    def __repr__(self) -> str:
        size = f"patches={len(self.patches)}, area={self.area:.6g}"
        return f"Domain({self.name!r}, {size}, source={self.source.text!r})"
