"""The cuts that are tried on one sketch."""

from collections.abc import Iterator
from itertools import combinations
from math import inf, radians
from typing import NamedTuple

import numpy as np

from qttfem.geometry.arcs import as_pairs
from qttfem.geometry.cutting.fill import MAX_SEARCHED, fill, slicings, subdivide, with_midpoints
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.merge import merge_triangles
from qttfem.geometry.cutting.parity import patches_from_cells
from qttfem.geometry.cutting.rays import ray_cells
from qttfem.geometry.cutting.refinement import Refinable
from qttfem.geometry.cutting.shape import Cell, edges, rounded
from qttfem.geometry.cutting.sketch import Sketch
from qttfem.geometry.folds import is_one_to_one
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plane import Points

_STRAIGHT_ON = radians(0.01)


class Cut(NamedTuple):
    """Patches for a sketch, and the guides that know their curved sides."""

    patches: list[Cell]
    sketch: Sketch
    guides: Guides

    def cost(self, power: float = 1.0) -> float:
        """The sum of the patches' costs, each raised to a power. A low one makes shapes matter less."""
        return sum(self.guides.cost(patch) ** power for patch in self.patches)

    def bulges(self) -> Points:
        """The bulges (q, 4) of the patches' sides."""
        return np.array([[self.guides.curve(edge).bulge for edge in edges(patch)] for patch in self.patches])

    def is_sound(self) -> bool:
        """Tell whether no map folds. The cost looks at only nine points of a curved patch."""
        maps = map(PatchMap, as_pairs(self.patches), self.bulges())
        return self.cost() < inf and all(is_one_to_one(each) for each in maps if each.is_curved)


def obvious_cut(sketch: Sketch) -> Cut | None:
    """Return the cut that needs no search, if there is one.

    A triangle and a quadrangle have one. So has a polygon with inner lines or kept points, if prolonging them
    gives a moderate number of parallelograms.
    """
    outline, guides = sketch.rings[0], sketch.guides
    if len(sketch.sides) in (3, 4):
        cut = Cut(subdivide(outline, guides) if len(outline) == 3 else [outline], sketch, guides)
        if not guides.is_curved(outline) and (len(outline) == 3 or cut.cost() < inf):
            return cut
    if sketch.is_plain or sketch.is_curved:
        return None
    cells = ray_cells(sketch, _STRAIGHT_ON, mitre=False)
    if 0 < len(cells) <= 3 * len(sketch.fixed) and all(map(_is_parallelogram, cells)):
        return Cut(cells, sketch, guides)
    return None


def _is_parallelogram(cell: Cell) -> bool:
    return len(cell) == 4 and abs(cell[0] - cell[1] + cell[2] - cell[3]) < 1e-9


def candidates(sketch: Sketch) -> Iterator[Cut]:
    """Yield cuts. Any may be empty or invalid, but for that of a straight sketch's plain triangulation."""
    guides = sketch.guides
    if len(sketch.rings) == 1 and not sketch.inner:
        yield Cut(_fill_whole(sketch.rings[0], guides), sketch, guides)
        if sketch.is_sampled:
            yield Cut(_best_slicing(sketch.rings[0], guides), sketch, guides)
    for patches in _from_cells(sketch):
        yield Cut(patches, sketch, guides)
    fenced = sketch.fenced()
    for patches in _from_cells(fenced) if fenced.inner != sketch.inner else ():
        yield Cut(patches, sketch, fenced.guides.unfenced())


def _from_cells(sketch: Sketch) -> Iterator[list[Cell]]:
    seen: list[list[Cell]] = [[]]
    for cells in _partitions(sketch):
        if cells not in seen:
            seen.append(cells)
            yield patches_from_cells(cells, sketch.guides)


def _fill_whole(outline: Cell, guides: Guides) -> list[Cell]:
    """Fill the outline as it is or, if it is small, with up to two of its sides halved."""
    budget, best = fill(outline, guides)
    for halved in (1, 2) if len(outline) < MAX_SEARCHED else ():
        for sides in combinations(range(len(outline)), halved):
            budget, patches = fill(with_midpoints(outline, sides, guides), guides, budget)
            best = patches or best
    return best


def _best_slicing(outline: Cell, guides: Guides) -> list[Cell]:
    """Slice the outline. An odd one first has its longest side halved."""
    if len(outline) % 2:
        longest = max(range(len(outline)), key=lambda k: rounded(abs(outline[k] - outline[k - 1])))
        outline = with_midpoints(outline, [(longest - 1) % len(outline)], guides)
    return min(slicings(outline), key=lambda patches: rounded(min(guides.total_cost(patches), 1e12)))


def _partitions(sketch: Sketch) -> Iterator[list[Cell]]:
    is_round = any(sketch.guides.half_turn(side) > 0 for side in sketch.sides)
    for hollow in (False, True) if is_round else (False,):
        for snap, mitre in ((0.01, False), (13, False), (28, False), (28, True)):
            yield ray_cells(sketch, radians(snap), mitre, hollow)
    triangulation = Refinable(sketch)
    yield merge_triangles(triangulation.triangles(), sketch.guides)
    for ratio in (2.9, 1.45):
        triangulation.refine(ratio, budget=len(sketch.sides) - len(sketch.inner) + 20)
        yield merge_triangles(triangulation.triangles(), sketch.guides)
