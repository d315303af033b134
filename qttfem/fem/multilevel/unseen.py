"""What the discrete problem misses of the data: details finer than its cells, and the expansions' errors."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from qttfem.fem.multilevel.boundary import DEEPEST
from qttfem.fem.multilevel.discretisation import Discretisation
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.values import show
from qttfem.tt.expansion import Expansion
from qttfem.tt.linalg import Array

_VERY_SOFT = 1000
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])


class Datum(NamedTuple):
    """One coefficient or load on one patch or side, and how it acts on the energy."""

    name: str
    expansion: Expansion
    patch: int
    side: int | None
    powers_of_u: int
    """1 for a load, which enters the energy with u, and 2 for a reaction or a transfer."""


class Miss(NamedTuple):
    """By how much the energy may be off, and the datum that is most to blame."""

    energy: float
    datum: Datum | None = None


@dataclass(frozen=True)
class Sizes:
    """How large u is."""

    form: float
    """a(u, u)."""
    height: float
    """About the largest |u|."""


class Unseen:
    def __init__(self, discretisation: Discretisation, maps: list[PatchMap]) -> None:
        self.patches, self.values, self.maps = discretisation.patches, discretisation.values, maps
        self.data = list(_data(discretisation))
        self._variance = cache(lambda expansion, d: expansion.oscillation(d) ** 2)

    @property
    def has_trouble(self) -> bool:
        """Whether some expansion missed the accuracy that was asked of it."""
        return any(datum.expansion.trouble for datum in self.data)

    def below_cells(self, d: int, u: Sizes) -> Miss:
        """The energy that the data's variation within the cells of level d can still release."""
        return _total([Miss(self._below_cells(datum, d, u), datum) for datum in self.data])

    def in_expansions(self, u: Sizes) -> Miss:
        """What the expansions' own errors may do to the energy. It is linear in them."""
        misses, stiffness = [], [Miss(0.0)]
        for datum in self.data:
            patch, error = self.patches[datum.patch], datum.expansion.error
            if datum.name == "coefficient":
                stiffness.append(Miss(patch.stiffness_error * u.form, datum))
            elif datum.name == "boundary value":
                misses.append(Miss(4 * error * math.sqrt(patch.largest * u.form), datum))
            else:
                misses.append(Miss(2 / datum.powers_of_u * error * u.height**datum.powers_of_u, datum))
        return _total([*misses, max(stiffness, key=_energy)])

    def trouble(self, datum: Datum) -> str:
        """A sentence on why a datum's expansion is not more accurate."""
        expansion = datum.expansion
        if not expansion.trouble:
            return f"the {datum.name} is known only to double precision"
        place = "" if expansion.place is None else f" near {self._point(datum, np.array(expansion.place))}"
        advice = " (if it jumps along a curve, make that the outline of a region)" * (
            "intricate" in expansion.trouble
        )
        return f"the {datum.name} {expansion.trouble}{place}{advice}"

    def softest(self) -> str:
        """A sentence on the patch that slows the sweeps, to append to another, or nothing if none does."""
        m = max(range(len(self.patches)), key=lambda m: self.patches[m].largest / self.patches[m].smallest)
        patch = self.patches[m]
        if patch.largest < _VERY_SOFT * patch.smallest:
            return ""
        place = self._point(Datum("coefficient", patch.stiffness, m, None, 2), np.full(2, 0.5))
        if patch.is_uniform:
            return f". The patch around {place} is very thin, or its coefficient very anisotropic"
        return f". The coefficient varies strongly around {place}: where it jumps, use regions"

    def roughest_place(self, datum: Datum, d: int) -> str:
        """The cell of level d on which a datum varies the most, found by always taking the roughest child."""
        n = datum.expansion.n
        cores, last = datum.expansion.moments(DEEPEST, 0)
        means = last.reshape(len(last), -1)
        products = means @ means.T
        for core in cores[d:][::-1]:
            means, products = core.mean(axis=1) @ means, _coarser(core, products)
        variances = [products - means @ means.T]
        for core in cores[1:d][::-1]:
            variances.append(_coarser(core, variances[-1]))
        row, low = np.ones(1), np.zeros(n)
        for k, (core, variance) in enumerate(zip(cores, variances[::-1], strict=False)):
            rows = np.tensordot(row, core, 1)
            z = int(np.einsum("za,ab,zb->z", rows, variance, rows).argmax())
            row, low = rows[z], low + np.array([z % 2, z // 2])[:n] * 0.5 ** (k + 1)
        return self._point(datum, low + 0.5 ** (d + 1))

    def _below_cells(self, datum: Datum, d: int, u: Sizes) -> float:
        patch, expansion = self.patches[datum.patch], datum.expansion
        if datum.name == "coefficient":
            variance = 0.0 if patch.is_uniform else self._variance(expansion, d)
            return u.form / len(self.patches) * variance / (patch.smallest * expansion.norm)
        if datum.side is not None and datum.name == "boundary value":
            return patch.largest * self.values.squares[datum.patch, datum.side][d:].sum()
        return self._weak_square(expansion, d) * u.height ** (2 * datum.powers_of_u - 2) / patch.smallest

    def _weak_square(self, expansion: Expansion, d: int) -> float:
        """The square of a load's variation within the cells of level d, in the energy's dual norm.

        By Poincaré's inequality, cells of width h count with the factor (h/π)², or h/π on a side.
        """
        levels = range(d, max(d, len(expansion.cores)) + 1)
        variances = [self._variance(expansion, k) for k in levels]
        by_level = -np.diff([*variances, 0.0])
        return float(np.abs(by_level) @ (0.5 ** np.array(levels) / math.pi) ** expansion.n)

    def _point(self, datum: Datum, place: Array) -> str:
        if datum.side is not None:
            start, end = _CORNERS[datum.side : datum.side + 2]
            place = start + place[0] * (end - start)
        point = self.maps[datum.patch].position(*place)
        size = np.ptp(self.maps[datum.patch].corners, axis=0).min()
        return show(point.round(3 - math.floor(math.log10(size))))


def _data(discretisation: Discretisation) -> Iterator[Datum]:
    for m, patch in enumerate(discretisation.patches):
        inside = [("coefficient", patch.stiffness, 2), ("reaction", patch.mass, 2), ("source", patch.load, 1)]
        yield from (Datum(name, each, m, None, powers) for name, each, powers in inside if each is not None)
    for (m, s), side in discretisation.sides.items():
        along = [("boundary value", side.value, 1), ("transfer", side.transfer, 2), ("flux", side.flux, 1)]
        yield from (Datum(name, each, m, s, powers) for name, each, powers in along if each is not None)


def _coarser(core: Array, products: Array) -> Array:
    return np.tensordot(core @ products, core, ([1, 2], [1, 2])) / core.shape[1]


def _energy(miss: Miss) -> float:
    return miss.energy


def _total(misses: list[Miss]) -> Miss:
    return Miss(float(sum(map(_energy, misses))), max(misses, key=_energy).datum)
