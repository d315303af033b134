"""The cells of one level, sorted into smooth ones, which a polynomial fits, and rough ones."""

import numpy as np

from qttfem.tt.expansion import fitting, legendre
from qttfem.tt.expansion.field import Field, Indices, magnitude
from qttfem.tt.expansion.fitting import WORST_POINT, Fit, Glance
from qttfem.tt.expansion.search import search
from qttfem.tt.expansion.skeleton import FLOOR
from qttfem.tt.linalg import Array

_SHARE = 1 / 16
"""The share of the whole error that one level may use."""
_NOISE = 6
"""No cell is matched more closely than this many times its round-off."""
RARE = 6
"""Up to so many cells of one kind are all kept."""
_BLURRED = 16
"""On so many of the last levels, a singularity cannot be told from round-off."""


class Cells:
    """Cells of one level, examined at a relative accuracy `tol`.

    `pins` (pin, n) are points at which a feature is known to be. A polynomial must match the field there,
    and the examination adds those that it finds. For each cell:

    smooth, polynomials
        Whether a polynomial fits, and if so which.
    sizes, noise, allowed
        What its error is relative to, its round-off, and the error that it may have in the root mean square.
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
        self.noise, self.least = glance.noise, scale
        if field.yardstick:
            self.sizes = np.nan_to_num(field.sizes(glance.values).min(axis=1), posinf=scale)
            self.least = float(self.sizes.min())
        else:
            self.sizes = np.maximum(scale, magnitude(glance.values).mean(axis=1))
        wanted = _SHARE * tol * self.sizes + 1e-150
        self.allowed = np.maximum(wanted, _NOISE * self.noise)
        self.peak = float(magnitude(glance.values).max())
        self.doubt = np.zeros(len(origins))

        means = glance.values.mean(axis=1)
        self.spread = magnitude(glance.values - means[:, None]).max(axis=1)
        self.polynomials = legendre.resized(means.reshape(*means.shape, *field.n * [1]), terms)
        self.smooth = glance.remainder <= 4 * self.allowed + fitting.PLATEAU * magnitude(means)
        if self.smooth.any():
            self._fit(np.flatnonzero(self.smooth), terms)
        self._check_pins()
        self._check_hidden()
        if field.is_continuous and level > field.depth - _BLURRED:
            # The ends are shared with other sides. Their cells are left to `settle`, which gets them exactly.
            ends = np.isin(origins[:, 0], [0, 1 - 2.0**-level])
            self.smooth[ends], self.kinds[ends] = False, -1
            self.allowed[ends], self.noise[ends] = wanted[ends], 0

    def pinned(self) -> tuple[Indices, Indices, Array]:
        """The pins that lie in these cells, their cells, and their coordinates there."""
        scaled = self.pins * 2.0**self.level
        pins, owners = np.nonzero((np.floor(scaled)[:, None] == self.origins * 2.0**self.level).all(axis=2))
        return pins, owners, scaled[pins] % 1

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

    def _check_hidden(self) -> None:
        """Search the cells that may hide something, if they would be accepted or pass for others."""
        heights, self.kinds = self.field.hidden_in(self.origins, self.level)
        wild = heights > WORST_POINT * self.allowed
        self.kinds[~wild] = 0
        blank = self.spread < np.minimum(heights / 8, 1e4 * self.allowed)
        suspects = wild & (self.smooth | (blank & ~is_rare(self.kinds, RARE)))
        if suspects.any():
            self._search(np.flatnonzero(suspects))
        self.spread = np.maximum(self.spread, heights)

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
        return np.maximum(self.allowed, FLOOR * legendre.remainders(self.polynomials)[:, 0])


def is_rare(kinds: Indices, most: int) -> np.ndarray:
    """Whether each cell's kind has at most so many cells."""
    _, which, counts = np.unique(kinds, return_inverse=True, return_counts=True)
    return counts[which] <= most
