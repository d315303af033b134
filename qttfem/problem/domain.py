"""A problem: a plane domain cut into patches, with the equation on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from qttfem.geometry.layout import Layout
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Indices, Points
from qttfem.geometry.topology import Side, Topology
from qttfem.geometry.values import as_name
from qttfem.problem import checks, saving
from qttfem.problem.equation import Condition, Material
from qttfem.problem.formula import Formula, FormulaLike
from qttfem.problem.jumps import find_jump
from qttfem.problem.keys import checked_keys
from qttfem.problem.posing import Posed, pose
from qttfem.problem.recutting import recut


@dataclass(frozen=True, eq=False, repr=False)
class Domain:
    """Where −∇·(a∇u) + c·u = f is solved, with its data. Make one with `from_outline` or `from_patches`.

    On each side of the boundary, either u = value or a∇u·n + transfer·u = flux.
    """

    name: str
    """The title in figures and reports."""
    _posed: Posed

    @classmethod
    def from_outline(
        cls,
        vertices: Any,
        holes: Iterable[Any] = (),
        source: FormulaLike | None = None,
        name: str = "domain",
        **keys: Any,
    ) -> "Domain":
        """Cut an outline into patches. `vertices` and each of the `holes` list points and arcs in order.

        The other `keys` are those of a problem file: `slits`, `coefficient`, `reaction`, `conditions`,
        `regions` and `exact`. A formula may also be a vectorised function of x and y. Without any of them the
        problem is −Δu = 1, with u = 0 on the boundary.
        """
        return cls._from_keywords(name, {"vertices": vertices, "holes": holes}, source=source, **keys)

    @classmethod
    def from_patches(
        cls, patches: ArrayLike, source: FormulaLike | None = None, name: str = "domain", **keys: Any
    ) -> "Domain":
        """Take convex quadrangles (q, 4, 2) that meet corner to corner.

        They keep their order and first corners. One that is listed clockwise is reversed. The other `keys`
        are `bulges`, `nodes`, `groups`, and those of the equation as in `from_outline`.
        """
        return cls._from_keywords(name, {"patches": patches}, source=source, **keys)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], name: str = "domain") -> "Domain":
        """Build a domain from the result of `to_dict` or the keys of a problem file. `name` is a default."""
        entries = checked_keys(data)
        return cls(as_name(entries.get("name", name)), pose(entries))

    @classmethod
    def _from_keywords(cls, name: str, shape: dict[str, Any], /, **keys: Any) -> "Domain":
        return cls.from_dict(shape | {key: value for key, value in keys.items() if value is not None}, name)

    def to_dict(self, functions: bool = True) -> dict[str, Any]:
        """Return plain data, fit for JSON, from which `from_dict` rebuilds exactly this domain.

        Python functions cannot be saved, and raise an `InputError`. With `functions=False` they are left out,
        and the rebuilt domain raises it if one is needed.
        """
        posed = self._posed
        if functions:
            saving.check_savable(posed.statement)
        return saving.to_entries(self.name, posed.layout, posed.statement, posed.region, posed.rule_of)

    @property
    def layout(self) -> Layout:
        """The geometry alone."""
        return self._posed.layout

    @property
    def patches(self) -> Points:
        """(q, 4, 2), conforming and counter-clockwise. Side s runs from corner s to corner s + 1."""
        return self.layout.patches

    @property
    def bulges(self) -> Points:
        """(q, 4): tan(angle/4) of each side, which is 0 if it is straight."""
        return self.layout.bulges

    @property
    def topology(self) -> Topology:
        """Which patches share which sides and vertices."""
        return self.layout.topology

    @property
    def rings(self) -> tuple[Points, ...]:
        """The patch corners (n, 2) along the outline and then each hole, with the domain on the left."""
        return self.layout.rings

    @property
    def maps(self) -> tuple[PatchMap, ...]:
        """Each patch's map from the unit square."""
        return self.layout.maps

    @property
    def area(self) -> float:
        """The area, without the holes."""
        return self.layout.area

    @property
    def materials(self) -> tuple[Material, ...]:
        """a, c and f on each patch. The patches of one region share one object."""
        return self._posed.materials

    @property
    def conditions(self) -> dict[Side, Condition]:
        """What holds on each side (m, s) of the boundary."""
        return self._posed.conditions

    @property
    def source(self) -> Formula:
        """f outside the regions, or in the first of them if they cover the domain."""
        return self.materials[int(self._posed.region.argmin())].source

    @property
    def exact(self) -> Formula | None:
        """The exact solution, if it was given."""
        return self._posed.statement.exact

    @property
    def floating(self) -> bool:
        """Whether only fluxes are given and c = transfer = 0, so that the u of zero mean is sought."""
        return self._posed.floating

    @cached_property
    def jump(self) -> tuple[float, float] | None:
        """A point at which the boundary values jump, which makes the energy infinite, or None."""
        return find_jump(self.conditions, self.layout)

    @cached_property
    def beyond_poisson(self) -> str:
        """The first thing that the methods `paper` and `stable` cannot do, such as "a reaction", or ""."""
        return checks.beyond_poisson(self.layout, self.materials, self.conditions)

    def locate(self, points: ArrayLike) -> tuple[Indices, Points]:
        """Return the patch (n,) of points (n, 2), −1 outside, and their coordinates (n, 2) in [0, 1]²."""
        return self.layout.locate(points)

    def recut(self) -> "Domain | None":
        """Internal: the same problem on patches with fewer needles, if there are such patches."""
        posed = recut(self._posed)
        return posed and Domain(self.name, posed)

    def __repr__(self) -> str:
        size = f"patches={len(self.patches)}, area={self.area:.6g}"
        return f"Domain({self.name!r}, {size}, source={self.source.text!r})"
