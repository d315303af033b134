"""The cells of one level, sorted into smooth ones, which a polynomial fits, and rough ones."""

import numpy as np

from qttfem.tt.expansion import fitting, legendre
from qttfem.tt.expansion.field import Field, Indices, magnitude
from qttfem.tt.expansion.fitting import WORST_POINT, Fit, Glance
from qttfem.tt.expansion.search import search
from qttfem.tt.expansion.skeleton import Skeleton
from qttfem.tt.linalg import Array

_SHARE = 1 / 16
"""The share of the whole error that one level may use."""
_NOISE = 6
"""No cell is matched more closely than this many times its round-off."""
_MOST_PINS = 512
_RARE = 6
_BLURRED = 16
"""On so many of the last levels, a singularity cannot be told from round-off."""
_SPIKY = 1e5
"""Next to a pole the round-off may be this much larger than in the rest of the cell."""


class Cells:
    """Cells of one level, examined at a relative accuracy `tol`.

    `pins` (pin, n) are points at which a feature is known to be. A polynomial must match the field there,
    and the examination adds those that it finds. For each cell:

    smooth, polynomials
        Whether a polynomial fits, and if so which.
    allowed
        The error that the cell may have, in the root mean square.
    spread
        How far the field may stray from its mean.
    kinds
        Cells of different kinds may hide different things, however alike their samples are.
    doubt
        The mean error from features that were neither found nor ruled out.
    """

    def __init__(
        self, field: Field, origins: Array, level: int, terms: int, tol: float, scale: float, pins: Array
    ) -> None:
        self.field, self.origins, self.level, self.pins = field, origins, level, pins
        glance = Glance.of(field, origins, level, terms)
        self.least = float(field.sizes(glance.values).min()) if field.yardstick else scale
        if field.yardstick:
            sizes = field.sizes(glance.values).min(axis=1)
            sizes[np.isinf(sizes)] = scale
        else:
            sizes = np.maximum(scale, magnitude(glance.values).mean(axis=1))
        self._sizes, self._noise = sizes, glance.noise
        self.allowed = np.maximum(_SHARE * tol * sizes, _NOISE * glance.noise) + 1e-150
        self.peak = float(magnitude(glance.values).max())
        self.doubt = np.zeros(len(origins))

        means = glance.values.mean(axis=1)
        self.spread = magnitude(glance.values - means[:, None]).max(axis=1)
        self.polynomials = legendre.resized(means.reshape(*means.shape, *field.n * [1]), terms)
        self.smooth = glance.remainder <= 4 * self.allowed + 1e-11 * magnitude(means)
        if self.smooth.any():
            self._fit(np.flatnonzero(self.smooth), terms)
        self._check_pins()
        heights, self.kinds = field.hidden_in(origins, level)
        wild = heights > WORST_POINT * self.allowed
        self.kinds[~wild] = 0
        blank = self.spread < np.minimum(heights / 8, 1e4 * self.allowed)
        quiet = self.smooth | (blank & ~is_rare(self.kinds, _RARE))
        if (wild & quiet).any():
            self._search(np.flatnonzero(wild & quiet))
        self.spread = np.maximum(self.spread, heights)
        if field.is_continuous and level > field.depth - _BLURRED:
            # The ends are shared with other sides. Their cells are left to `settle`, which gets them exactly.
            ends = np.isin(origins[:, 0], [0, 1 - 2.0**-level])
            self.smooth[ends], self.kinds[ends] = False, -1
            self.allowed[ends], self._noise[ends] = _SHARE * tol * sizes[ends] + 1e-150, 0

    def pinned(self) -> tuple[Indices, Indices, Array]:
        """The pins that lie in these cells, their cells, and their coordinates there."""
        scaled = self.pins * 2.0**self.level
        pins, owners = np.nonzero((np.floor(scaled)[:, None] == self.origins * 2.0**self.level).all(axis=2))
        return pins, owners, scaled[pins] % 1

    def pins_moved_to(self, rough: Skeleton) -> Array:
        """The pins of the rough cells, each in the chosen cell that does most to stand for its own."""
        _, owners, local = self.pinned()
        weights = np.abs(rough.weights[owners])
        moved = self.origins[rough.chosen[weights.argmax(axis=1)]] + 2.0**-self.level * local
        return moved[weights.any(axis=1)][:_MOST_PINS]

    def samples(self, cells: Indices, count: int) -> Array:
        """Rows that compare cells: their values at `count` shared points and at each other's pins.

        They are scaled to the root mean square. Further columns, as large as the values, mark the kinds, so
        that what one cell hides is neither lost nor copied into others. Where a kind is rare, each of its
        cells has a mark of its own.
        """
        _, owners, local = self.pinned()
        shared = np.vstack([fitting.scattered(count, self.field.n), local[np.isin(owners, cells)][-count:]])
        points = self.field.inside(self.origins[cells], self.level, shared)
        rows = self.field(points).reshape(len(cells), -1) / np.sqrt(len(shared))
        delicate = (self.kinds[cells] != 0) & (self.allowed[cells] < _SPIKY * self._noise[cells])
        if delicate.any():
            jitter = self.field.resolution * np.random.default_rng(0).uniform(-2, 2, shared.shape)
            moved = self.field(points[delicate] + jitter).reshape(-1, rows.shape[1]) / np.sqrt(len(shared))
            noise = 3 * np.linalg.norm(moved - rows[delicate], axis=1)
            self.allowed[cells[delicate]] = np.maximum(self.allowed[cells[delicate]], noise)

        alone = is_rare(self.kinds, _RARE)[cells]
        labels = np.where(alone, -1 - cells, np.unique(self.kinds[cells], return_inverse=True)[1])
        marked = labels[:, None] == np.unique(labels[self.kinds[cells] != 0])
        sizes = np.maximum(np.linalg.norm(rows, axis=1), self._sizes[cells]) + 16 * self.allowed[cells]
        return np.hstack([rows, marked * np.where(marked, sizes[:, None], np.inf).min(axis=0)])

    def settle(self, cells: Indices) -> None:
        """Give up on rough cells, and put a simple polynomial in their place.

        Where every cell counts, it is one that cannot overshoot: the chord on an interval, which keeps the
        function continuous, and the mean on a square.
        """
        field, terms = self.field, self.polynomials.shape[-1]
        fit = Fit.of(field, self.origins[cells], self.level, 32)
        simple = legendre.resized(legendre.resized(fit.polynomials, 1 if field.pointwise else 3), terms)
        if field.is_continuous:
            left, right = field.raw(self.origins[cells] + np.array([0, 2.0**-self.level])[:, None, None])
            chords = np.stack([(left + right) / 2, (right - left) / np.sqrt(12)], axis=-1)
            simple[..., :2] = np.where(np.isfinite(left + right)[..., None], chords, simple[..., :2])
        self.polynomials[cells], self.smooth[cells] = simple, True

    def _fit(self, cells: Indices, terms: int) -> None:
        fit = Fit.of(self.field, self.origins[cells], self.level, terms)
        falls, agrees, self.allowed[cells] = fit.judge(self.allowed[cells])
        self.smooth[cells] = falls & agrees
        self.polynomials[cells[falls]] = fit.polynomials[falls]
        strays = magnitude(fit.values - fit.values.mean(axis=1, keepdims=True)).max(axis=1)
        self.spread[cells] = np.maximum(self.spread[cells], strays)
        slivers = np.flatnonzero(falls & ~agrees)
        self.pins = np.vstack([self.pins, fit.checks[slivers, fit.errors[slivers].argmax(axis=1)]])

    def _check_pins(self) -> None:
        pins, owners, local = self.pinned()
        self.pins = self.pins[pins]
        if not len(pins):
            return
        values = self.field(self.pins)
        misses = magnitude(values - fitting.evaluate(self.polynomials, owners, local))
        self.smooth[owners[misses > WORST_POINT * self._reachable[owners]]] = False
        np.maximum.at(self.spread, owners, misses)
        self.peak = max(self.peak, float(magnitude(values).max()))
        if self.field.yardstick:
            self.least = min(self.least, float(self.field.sizes(values).min()))

    def _search(self, cells: Indices) -> None:
        def expected(owners: Indices, local: Array) -> Array:
            return fitting.evaluate(self.polynomials, cells[owners], local)

        allowed = np.where(self.smooth, self._reachable, self._reachable + self.spread / WORST_POINT)[cells]
        random = np.random.default_rng(self.level)
        found, points, doubt = search(self.field, self.origins[cells], self.level, expected, allowed, random)
        self.smooth[cells[found]] = False
        self.doubt[cells] = doubt * self.smooth[cells]
        self.pins = np.vstack([self.pins, points[found]])

    @property
    def _reachable(self) -> Array:
        """`allowed`, or the round-off of the polynomials if that is more."""
        return np.maximum(self.allowed, fitting.FLOOR * legendre.remainders(self.polynomials)[:, 0])


def is_rare(kinds: Indices, most: int) -> np.ndarray:
    """Whether each cell's kind has at most so many cells."""
    _, which, counts = np.unique(kinds, return_inverse=True, return_counts=True)
    return counts[which] <= most
