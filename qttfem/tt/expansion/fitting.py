"""Fitting a polynomial to each of some cells, and judging the fit at further points."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from qttfem.tt.expansion import legendre
from qttfem.tt.expansion.field import Field, magnitude
from qttfem.tt.expansion.skeleton import FLOOR
from qttfem.tt.linalg import Array

type Mask = NDArray[np.bool_]

WORST_POINT = 30
"""At a single point, above all near a corner, a good fit may be this many times worse than in the mean."""
PLATEAU = 1e-11
"""Coefficients that stop falling below this share of the values are taken for round-off."""


@cache
def scattered(count: int, n: int) -> Array:
    """Seeded random points (count, n) of the unit cell. Like Gauss points, they crowd towards its edges."""
    return np.sin(np.pi / 2 * np.random.default_rng(n).random((count, n))) ** 2


@cache
def _fitting_points(terms: int, n: int) -> tuple[Array, Array]:
    """The Gauss grid followed by the checks, and the basis at the checks."""
    grid = np.stack(np.meshgrid(*n * [legendre.gauss(terms)[0]], indexing="ij"), axis=-1).reshape(-1, n)
    checks = np.concatenate([scattered(12, n), np.abs(legendre.corners(n) - 2.0**-12)])
    return np.concatenate([grid, checks]), legendre.products(checks, terms)


@dataclass
class Fit:
    """For each cell: its polynomial, its samples (point, component), and its errors at the checks."""

    polynomials: Array
    values: Array
    errors: Array
    checks: Array

    @classmethod
    def of(cls, field: Field, origins: Array, level: int, terms: int) -> "Fit":
        local, basis = _fitting_points(terms, field.n)
        points = field.inside(origins, level, local)
        values = field(points)
        shape = (len(origins), values.shape[-1])
        offset = values[:, -1, :, None]  # Without it the transform's round-off would grow with the values.
        centred = values.swapaxes(1, 2) - offset
        grid = centred[..., : -len(basis)].reshape(*shape, *field.n * [terms])
        flat = legendre.transformed(legendre.gauss(terms)[1], grid).reshape(*shape, terms**field.n)
        errors = magnitude((flat @ basis.T - centred[..., -len(basis) :]).swapaxes(1, 2))
        flat[..., :1] += offset
        return cls(flat.reshape(grid.shape), values, errors, points[:, -len(basis) :])

    def judge(self, allowed: Array) -> tuple[Mask, Mask, Array]:
        """Where the coefficients fall to `allowed`, where the checks agree, and `allowed` with round-off."""
        remainders = legendre.remainders(self.polynomials)
        whole, last = remainders[:, 0], remainders[:, -2]
        flat = (remainders[:, 2 * remainders.shape[1] // 3] < 4 * last) & (last < PLATEAU * whole)
        allowed = np.maximum(allowed, np.where(flat, 4 * last, 0))
        reachable = np.maximum(allowed, FLOOR * whole)
        return last <= reachable, self.errors.max(axis=1) <= WORST_POINT * reachable, allowed


@dataclass
class Glance:
    """A cheap first look at cells, along one line of Gauss points in each direction.

    `values` is (cell, point, component). `remainder` is the size of the lines' last two coefficients, and
    `noise` that of the round-off in the values.
    """

    values: Array
    remainder: Array
    noise: Array

    @classmethod
    def of(cls, field: Field, origins: Array, level: int, terms: int) -> "Glance":
        nodes, analysis = legendre.gauss(terms)
        lines = np.where(np.eye(field.n, dtype=bool)[:, None], nodes[:, None], [0.382, 0.577][: field.n])
        values = field(field.inside(origins, level, lines.reshape(-1, field.n)))
        last = analysis[-2:] @ values.reshape(len(origins), field.n, terms, -1)
        remainder = np.linalg.norm(last.reshape(len(origins), -1), axis=1)

        step = min(28 * field.resolution, 2.0**-level / 64)
        probes = field.inside(origins, level, 0.05 + 0.9 * scattered(12, field.n))
        noise = np.sort(field.noise(probes, step), axis=1)[:, -3]  # The largest may straddle a jump.
        # Twelve probes scatter widely, so no cell counts as quieter than is usual for its size.
        size = magnitude(values).mean(axis=1)
        usual = np.median(noise / np.maximum(size, 1e-150))
        return cls(values, remainder, np.maximum(noise, usual * size))


def evaluate(polynomials: Array, owners: NDArray[np.int64], local: Array) -> Array:
    """The values (point, component) of polynomials[owners] at the coordinates `local` (point, n)."""
    flat = polynomials.reshape(*polynomials.shape[:2], -1)
    return (flat[owners] @ legendre.products(local, polynomials.shape[-1])[..., None])[..., 0]
