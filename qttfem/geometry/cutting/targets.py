"""Where a ray from inside a polygon first meets a side."""

import numpy as np

from qttfem.geometry.curves import Curve
from qttfem.geometry.cutting.faces import SAME_POINT
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import Edge, cross

_SLACK = SAME_POINT / 2


class Targets:
    """Sides that have the domain on their left."""

    def __init__(self, sides: list[Edge], guides: Guides) -> None:
        self.sides, self.guides = sides, guides
        self.starts, self.ends = np.array(sides).T
        self.guided = np.array([side in guides for side in sides])
        self.curved = np.array([guides.half_turn(side) != 0 for side in sides])

    def first_hit(self, origin: complex, direction: complex) -> tuple[Edge, complex]:
        """Return the side through which a ray of unit direction first passes, and the point where it does."""
        starts, ends = self.starts, self.ends
        first, second = (
            (starts - origin) / direction,
            (ends - origin) / direction,
        )  # The ray is the real axis.
        rise = second.imag - first.imag
        crossed = (first.imag <= _SLACK) & (second.imag >= -_SLACK) & (rise > _SLACK)
        crossed &= (starts != origin) & (ends != origin) & ~self.curved
        fraction = np.clip(-first.imag / np.where(crossed, rise, 1), 0, 1)
        distance = first.real + fraction * (second.real - first.real)
        distance[~crossed | (distance <= 0)] = np.inf
        points = starts + fraction * (ends - starts)
        # A ray also stops where it only grazes the start of a guide, such as the tip of a slit.
        grazed = self.guided & (np.abs(first.imag) <= _SLACK) & (first.real > _SLACK)
        distance[grazed], points[grazed] = first.real[grazed], starts[grazed]
        for k in np.flatnonzero(self.curved & (np.abs(first.imag) <= np.abs(second - first))):
            arc = self.guides.curve(self.sides[k])
            for point in arc.approaches(Curve(origin, origin + direction)):
                along = (point - origin) / direction
                leaves = cross(direction, arc.tangent(arc.fraction(point))) > 0
                if leaves and abs(along.imag) <= _SLACK and SAME_POINT < along.real < distance[k]:
                    distance[k], points[k] = along.real, point
        side = int(np.argmax(distance <= distance.min() + _SLACK))
        return self.sides[side], complex(points[side])
