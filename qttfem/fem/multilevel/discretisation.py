"""From a problem to its discrete system on any number of levels."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from qttfem.fem.multilevel import cells
from qttfem.fem.multilevel.boundary import BoundaryValues
from qttfem.fem.multilevel.cells import CellTrain
from qttfem.fem.multilevel.conditioning import Conditioning, VertexMatrix, hat_energies
from qttfem.fem.multilevel.data import PatchData, SideData
from qttfem.fem.multilevel.hats import RESTRICTIONS
from qttfem.fem.multilevel.load import Load
from qttfem.fem.multilevel.local_problem import Standing
from qttfem.fem.multilevel.space import Family, Space, families
from qttfem.fem.multilevel.surpluses import Surpluses
from qttfem.fem.multilevel.system import System
from qttfem.geometry.plane import Indices
from qttfem.geometry.topology import Side, Topology
from qttfem.tt.linalg import Array

ROUGH = 0.1
"""The relative accuracy of the coefficient in the steps of conjugate gradients."""
_INNER_SIDE = SideData(None, None, None)


class _Assembled(NamedTuple):
    stiffness: CellTrain
    tails: list[Array]
    """For each bond (patches, κ): the relative square error of dropping that index and those after."""
    others: list[CellTrain]
    """The element matrices of the reaction and the transfer."""
    loads: list[Load]


class Discretisation:
    """Energies here are in multiples of `unit`, which brings the largest element matrix near 1."""

    def __init__(
        self,
        topology: Topology,
        patches: Sequence[PatchData],
        sides: dict[Side, SideData],
        values: BoundaryValues,
        featureless: bool,
    ) -> None:
        self.topology, self.patches, self.sides, self.values = topology, patches, sides, values
        straight = [side for side in values.values if values.is_straight(side)]
        zero = [vertex for vertex, value in values.at_vertices.items() if value == 0]
        found = families(topology, straight, zero)
        usual = np.array([patch.stiffness.norm / 2**0.5 for patch in patches])
        least = np.array([patch.smallest for patch in patches])
        energies = [hat_energies(family, usual, patches, sides) for family in found]
        self.unit = float(max(each[0].max() for each in energies))
        self.space = Space(found, [np.sqrt(self.unit / each) for each in energies])
        self.given = [np.zeros(family.count, dtype=bool) for family in found]
        for f, family in enumerate(found):
            self.given[f][list(self._given_trains(family))] = True
        softness = [
            mean[-1] / hat_energies(family, least, patches, sides)[-1]
            for family, mean in zip(found, energies, strict=True)
        ]
        self.conditioning = Conditioning(softness, self._vertex_matrix(), featureless)
        self._at_depth = lru_cache(maxsize=1)(self._assemble)

    def system(self, d: int, accuracy: float, dtype: DTypeLike, pool: Executor | None) -> System:
        """The system on d levels, with the coefficient cut to a relative `accuracy`."""
        stiffness, tails, others, loads = self._at_depth(d)

        def needed(accuracy: float) -> Indices:
            return np.maximum(1, [(tail > accuracy**2).sum(axis=1) for tail in tails])

        # The patches' errors add up, so all but the neediest are kept well within the accuracy.
        kept = np.minimum(needed(accuracy / 4), needed(accuracy).max(axis=1, keepdims=True))
        elements = cells.total([*others, stiffness.cut(kept)])

        def with_others(ranks: Indices) -> Indices:
            of_others = sum(np.array(other.ranks) for other in others)
            return np.minimum(ranks.T + of_others, elements.ranks).T

        ranks, leading = with_others(kept), with_others(needed(ROUGH)).max(axis=1).tolist()
        return System(self.space, elements, ranks, leading, loads, self.given, self.conditioning, dtype, pool)

    def with_offset(self, standing: Standing) -> Standing:
        """How large u is with the boundary values' offset added again, which a(·, ·) does not feel."""
        if not self.values.offset:
            return standing
        loads = [patch.load for patch in self.patches] + [side.flux for side in self.sides.values()]
        works = [2 * self.values.offset * load.integral / self.unit for load in loads if load is not None]
        return Standing(standing.energy + sum(works), standing.form, standing.squares + sum(map(abs, works)))

    def loads(self, elements: CellTrain) -> list[Load]:
        return [Load(self.space, f, elements) for f in range(len(self.space.families))]

    def with_boundary_values(self, u: Surpluses) -> Surpluses:
        """The same trains, except that those on the boundary hold its values."""
        u = [list(cores) for cores in u]
        for f, (family, heights) in enumerate(zip(self.space.families, self.space.heights, strict=True)):
            for train, where in self._given_trains(family).items():
                if isinstance(where, tuple):
                    cores = self.values.train(where, heights[: len(u), train])
                else:
                    cores = [np.ones((1, 1, 1))] * len(u)
                    cores[0] = cores[0] * self.values.at_vertices[where] / heights[0, train]
                for level, core in zip(u, cores, strict=True):
                    level[f] = _replaced(level[f], train, core)
        return u

    def _given_trains(self, family: Family) -> dict[int, Side | int]:
        """The side or the vertex of each train that holds boundary values."""
        given: dict[int, Side | int] = {}
        for m, slot in np.argwhere(family.train >= 0).tolist():
            place = int(family.places[slot])
            if family.digits == 2 and (m, place) in self.values.values:
                given[family.train[m, slot]] = (m, place)
            elif (
                family.digits == 1
                and (vertex := int(self.topology.vertex[m, place])) in self.values.at_vertices
            ):
                given[family.train[m, slot]] = vertex
        return given

    def _vertex_matrix(self) -> VertexMatrix | None:
        family = self.space.families[-1]
        if family.carries:
            return None
        stiffness, _, others, _ = self._assemble(1)
        elements = cells.total([*others, stiffness])
        by_child = np.einsum("pzk,pkgh->pzgh", elements.cores[0][:, 0], elements.last)
        restrictions = RESTRICTIONS[:, -by_child.shape[-1] :, -by_child.shape[-1] :]
        whole = (restrictions @ by_child @ restrictions.mT).sum(axis=1)
        return VertexMatrix(family, self.space.starts[-1], whole, self.given[-1])

    def _assemble(self, d: int) -> _Assembled:
        width, patches = 0.5**d, self.patches
        matrices: list[CellTrain] = []
        loads: list[CellTrain] = []
        if any(masses := [patch.mass for patch in patches]):
            matrices.append(cells.over_cells(masses, d, cells.MASS * width**2 / self.unit))
        if any(sources := [patch.load for patch in patches]):
            loads.append(cells.over_cells(sources, d, cells.LOAD * width**2 / self.unit))
        for side in range(4):
            on_side = [self.sides.get((m, side), _INNER_SIDE) for m in range(len(patches))]
            if any(transfers := [each.transfer for each in on_side]):
                matrices.append(
                    cells.along_side(transfers, d, cells.SIDE_MASS[side] * width / self.unit, side)
                )
            if any(fluxes := [each.flux for each in on_side]):
                loads.append(cells.along_side(fluxes, d, cells.SIDE_LOAD[side] * width / self.unit, side))
        bilinear = 4 if matrices else 3
        integrals = cells.STIFFNESS[..., -bilinear:, -bilinear:] / self.unit
        stiffness = cells.over_cells([patch.stiffness for patch in patches], d, integrals)
        nothing = CellTrain([np.zeros((len(patches), 1, 4, 1))] * d, np.zeros((len(patches), 1, 4)))
        return _Assembled(
            stiffness, self._tails(stiffness), matrices, self.loads(cells.total(loads or [nothing]))
        )

    def _tails(self, stiffness: CellTrain) -> list[Array]:
        mean = stiffness.last
        for core in stiffness.cores[::-1]:
            mean = np.einsum("pak,pkgh->pagh", core.mean(axis=2), mean)
        frame = np.linalg.inv(np.linalg.cholesky(mean[:, :, -3:, -3:]))
        relative = frame @ stiffness.last[:, :, -3:, -3:] @ frame.mT
        softest = np.array([patch.stiffness.accuracy.scale for patch in self.patches])[:, None]
        squares = [np.square(relative / softest[..., None, None]).sum(axis=(2, 3)) / 3]
        for core in stiffness.cores[::-1]:
            squares.append(np.einsum("pak,pk->pa", np.square(core).mean(axis=2), squares[-1]))
        return [each[:, ::-1].cumsum(axis=1) for each in squares[::-1]]


def _replaced(cores: Array, train: int, core: Array) -> Array:
    """The cores of a family with another for one train, all padded to fit."""
    rank, next_rank = max(cores.shape[1], core.shape[0]), max(cores.shape[3], core.shape[2])
    result = np.zeros((len(cores), rank, cores.shape[2], next_rank))
    result[:, : cores.shape[1], :, : cores.shape[3]] = cores
    result[train] = 0
    result[train, : core.shape[0], :, : core.shape[2]] = core
    return result
