"""A polygon cut into patches, with its source term."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qttfem.geometry.locate import locate
from qttfem.geometry.plane import Indices, Points, signed_area
from qttfem.geometry.source import Source
from qttfem.geometry.topology import Topology, boundary_rings, connect, number_vertices


@dataclass(frozen=True, eq=False)
class Domain:
    """Conforming convex quadrangles."""

    name: str
    patches: Points
    topology: Topology
    rings: tuple[Points, ...]
    source: Source

    @classmethod
    def from_patches(cls, patches: Any, source: float | str = 1, name: str = "domain") -> "Domain":
        corners = np.array(patches, dtype=float)
        clockwise = signed_area(corners) < 0
        corners[clockwise] = corners[clockwise][:, [0, 3, 2, 1]]
        points, vertex = number_vertices(corners)
        topology = connect(vertex)
        return cls(name, points[vertex], topology, boundary_rings(points[vertex], topology), Source(source))

    @property
    def area(self) -> float:
        return float(signed_area(self.patches).sum())

    def locate(self, points: Any) -> tuple[Indices, Points]:
        return locate(self.patches, np.asarray(points, dtype=float).reshape(-1, 2))

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1, "name": self.name, "source": self.source.text, "patches": self.patches.tolist()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Domain":
        return cls.from_patches(data["patches"], data["source"], data["name"])
