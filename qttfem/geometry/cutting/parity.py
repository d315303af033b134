"""From convex cells to conforming patches, by halving as few sides as will do.

Only a polygon with an even number of points can be filled with quadrangles, and a triangle needs all three
sides halved. A halved side changes the parity of both its cells, so the halved sides form paths that join
each odd cell to another or to the boundary.
"""

import heapq
from functools import cache
from itertools import count

from qttfem.geometry.cutting.fill import fill, subdivide, with_midpoints
from qttfem.geometry.cutting.guides import Guides
from qttfem.geometry.cutting.shape import Cell, edges, rounded

_UNFILLABLE = 1e6
_Crossing = tuple[int, int]
"""(cell, side)."""


def patches_from_cells(cells: list[Cell], guides: Guides) -> list[Cell]:
    """Return conforming patches that tile the conforming convex cells."""
    halving = _Halving(cells, guides)
    for index in range(len(cells)):
        if halving.is_odd(index):
            for crossing in halving.cheapest_path(index):
                halving.toggle(crossing)
    fillings = [halving.filling(index)[1] for index in range(len(cells))]
    all_halved = [patch for cell in cells for patch in subdivide(cell, guides)]
    if not all(fillings):
        return all_halved
    patches = [patch for filling in fillings for patch in filling]
    return min(patches, all_halved, key=lambda cut: rounded(min(guides.total_cost(cut), 1e12)))


class _Halving:
    """The sides of each cell that get a midpoint."""

    def __init__(self, cells: list[Cell], guides: Guides) -> None:
        self.cells, self.guides = cells, guides
        self.halved: list[set[int]] = [set() for _ in cells]
        owner = {
            edge: (index, side) for index, cell in enumerate(cells) for side, edge in enumerate(edges(cell))
        }
        self.across = {crossing: owner.get((end, start)) for (start, end), crossing in owner.items()}
        self._fill = cache(lambda polygon: fill(polygon, guides, _UNFILLABLE))
        for index, side in self.across:
            if len(cells[index]) == 3 and side not in self.halved[index]:
                self.toggle((index, side))

    def toggle(self, crossing: _Crossing) -> None:
        """Halve a side, or make it whole again, in both its cells."""
        for index, side in filter(None, (crossing, self.across[crossing])):
            self.halved[index] ^= {side}

    def is_odd(self, index: int) -> bool:
        """Tell whether the cell has an odd number of points, midpoints included."""
        return (len(self.cells[index]) + len(self.halved[index])) % 2 == 1

    def filling(self, index: int, *toggled: int) -> tuple[float, list[Cell]]:
        """Return the cell's cost and patches, were the given sides toggled."""
        return self._fill(with_midpoints(self.cells[index], self.halved[index] ^ set(toggled), self.guides))

    def cheapest_path(self, start: int) -> list[_Crossing]:
        """Return the sides whose toggling makes an odd cell even, by Dijkstra's search around triangles."""
        order = count()
        queue: list[tuple[int, int, bool, list[_Crossing]]] = []

        def push(spent: int, extra: float, finished: bool, path: list[_Crossing]) -> None:
            heapq.heappush(queue, (spent + rounded(max(extra, 0.1)), next(order), finished, path))

        for side in range(len(self.cells[start])):
            push(0, self.filling(start, side)[0], False, [(start, side)])
        entered = set()
        while queue:
            spent, _, finished, path = heapq.heappop(queue)
            entry = self.across[path[-1]]
            if finished or entry is None:
                return path
            index, side = entry
            if entry in entered or index == start or len(self.cells[index]) == 3:
                continue
            entered.add(entry)
            if self.is_odd(index):  # This cell needs a path anyway, so only a bad fit counts against it.
                price, patches = self.filling(index, side)
                push(spent, price - 2 * len(patches), True, path)
                continue
            for other in range(len(self.cells[index])):
                if other != side:
                    extra = self.filling(index, side, other)[0] - self.filling(index)[0]
                    push(spent, extra, False, [*path, (index, other)])
        return []
