"""Expansions of plain functions, against their values and against quadrature."""

import numpy as np
import pytest
from numpy.polynomial import legendre

from qttfem.tt.expansion import Expansion, Field, expand
from qttfem.tt.expansion.skeleton import skeleton


def wavy(s, t):
    return np.stack([np.exp(s) * np.sin(5 * t + s), 1 / (1.3 + s - t)], axis=-1)


def bump(s, t):
    return np.exp(-300 * ((s - 0.3) ** 2 + (t - 0.6) ** 2))[..., None]


def expanded(function, n, tol, **known):
    components = function(*np.full((n, 1), 0.3)).shape[-1]
    return expand(Field(function, n, **known), tol, np.eye(components))


def row_of(cores, digits):
    row = np.ones(1)
    for core, digit in zip(cores, digits, strict=True):
        row = row @ core[:, digit]
    return row


def gauss_rule(count, degree):
    """Points of [0, 1], and the matrix that takes values there to the orthonormal Legendre moments."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, (
        legendre.legvander(points, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
    ).T * weights / 2


@pytest.mark.parametrize("function", [wavy, bump])
@pytest.mark.parametrize("d", [1, 2, 5, 23, 60])
def test_moments_equal_quadrature_on_random_cells(function, d):
    cores, last = expanded(function, 2, 1e-12, pointwise=True).moments(d, 2)
    points, rule = gauss_rule(60, 2)
    for digits in np.random.default_rng(d).integers(4, size=(8, d)):
        s, t = (bits @ 0.5 ** np.arange(1, d + 1) + 0.5**d * points for bits in (digits % 2, digits // 2))
        expected = np.einsum("ai,bj,ijc->cab", rule, rule, function(*np.meshgrid(s, t, indexing="ij")))
        assert np.tensordot(row_of(cores, digits), last, 1) == pytest.approx(expected, abs=2e-12)


@pytest.mark.parametrize("function", [wavy, bump])
@pytest.mark.parametrize("d", [2, 12])
def test_cores_are_orthonormal_in_the_mean_and_sorted(function, d):
    cores, last = expanded(function, 2, 1e-9).moments(d, 20)
    rest = last.reshape(len(last), -1)
    for core in cores[::-1]:
        assert np.einsum("azb,azc->bc", core, core) / 4 == pytest.approx(np.eye(core.shape[2]), abs=1e-12)
        sizes = np.linalg.norm(rest, axis=1)
        assert (np.diff(sizes) <= 1e-9).all()
        rest = np.linalg.qr((core @ rest).reshape(len(core), -1).T / 2, mode="r").T


def test_ranks_are_those_of_the_dense_tensor_and_fall_to_one():
    cores, _ = expanded(bump, 2, 1e-6).moments(40, 1)
    points, rule = gauss_rule(12, 11)
    grid = ((np.arange(16)[:, None] + points) / 16).ravel()
    values = bump(*np.meshgrid(grid, grid, indexing="ij")).reshape(16, 12, 16, 12)
    singular = np.linalg.svd(np.einsum("ap,bq,ipjq->ijab", rule, rule, values).reshape(256, -1) / 16)[1]
    allowed = 1e-6 * np.pi / 300
    assert np.sum(singular > allowed) <= len(cores[4]) <= np.sum(singular > allowed / 30)
    assert len(cores[-1]) == 1


@pytest.mark.parametrize("d", [0, 1, 3, 6])
def test_norm_and_oscillation_equal_quadrature(d):
    expansion = expanded(bump, 2, 1e-12)
    points, (weights,) = gauss_rule(8, 0)
    grid, weights = ((np.arange(64)[:, None] + points) / 64).ravel(), np.tile(weights, 64 >> d) / (64 >> d)
    values = bump(*np.meshgrid(grid, grid, indexing="ij")).reshape(2**d, -1, 2**d, len(weights))
    means = np.einsum("p,q,ipjq->ij", weights, weights, values)[:, None, :, None]
    square = np.einsum("p,q,ipjq->", weights, weights, (values - means) ** 2) / 4**d
    assert expansion.oscillation(d) == pytest.approx(np.sqrt(square), rel=1e-9)
    assert expansion.norm == pytest.approx(np.sqrt(np.pi / 600), rel=1e-9)


def test_oscillation_keeps_its_digits_far_below_the_norm():
    expansion = expanded(lambda s, t: (1 + s + 0 * t)[..., None], 2, 1e-15)
    assert expansion.oscillation(36) == pytest.approx(2.0**-36 / np.sqrt(12), rel=1e-6, abs=0)


@pytest.mark.parametrize("function", [lambda s: np.sin(9 * s), lambda s: s**0.6, lambda s: abs(s - 0.4)])
def test_surpluses_and_ends_are_point_values(function):
    expansion = expanded(lambda s: function(s)[..., None], 1, 2e-15, pointwise=True)
    assert expansion.ends == pytest.approx((function(0.0), function(1.0)), abs=1e-13)
    cores, vectors = expansion.surpluses(44)
    for point in (0.0, 0.4, 0.77):
        digits = [int(point * 2 ** (k + 1)) % 2 for k in range(44)]
        for k in range(44):
            left, middle, right = function((np.floor(point * 2**k) + np.array([0, 0.5, 1])) / 2**k)
            surplus = row_of(cores[:k], digits[:k]) @ vectors[k]
            assert surplus == pytest.approx(middle - (left + right) / 2, abs=1e-13 if k < 32 else 1e-9)


@pytest.mark.parametrize("eps", [1e-3, 1e-6])
def test_rounding_lowers_the_ranks_and_owns_up_to_its_error(eps):
    full = expanded(bump, 2, 1e-12)
    rough = full.rounded(eps)
    points = np.random.default_rng(1).random((5000, 2))
    errors = rough(points) - bump(*points.T)
    assert max(map(len, rough.moments(9, 0)[0])) < 0.7 * max(map(len, full.moments(9, 0)[0]))
    assert np.abs(errors).mean() <= rough.error <= 3 * eps * full.norm


def test_a_constant_has_rank_one_and_no_error():
    expansion = Expansion.constant([2.0, -1.0, 3.0], 2)
    cores, last = expansion.moments(60, 1)
    assert all(core.tolist() == [[[1.0]] * 4] for core in cores)
    assert last[0].reshape(3, 4).tolist() == [[2, 0, 0, 0], [-1, 0, 0, 0], [3, 0, 0, 0]]
    assert (expansion.error, expansion.oscillation(3), expansion.trouble) == (0, 0, "")


def test_values_that_are_not_finite_are_reported():
    expansion = expanded(lambda s, t: np.sqrt(s - 0.25 + 0 * t)[..., None], 2, 1e-6)
    assert "not allowed" in expansion.trouble
    assert expansion.place[0] < 0.25
    assert 0.25 < expansion.error < np.inf


@pytest.mark.parametrize("seed", range(5))
def test_a_skeleton_matches_every_row_to_its_own_accuracy(seed):
    random = np.random.default_rng(seed)
    sizes = 10 ** random.uniform(-8, 8, 90)
    rows = (
        sizes[:, None] * (random.normal(size=(90, 14)) * 0.1 ** np.arange(14)) @ random.normal(size=(14, 60))
    )
    chosen, weights, excess = skeleton(rows, 1e-11 * sizes, 90)
    assert (np.linalg.norm(rows - weights @ rows[chosen], axis=1) <= 1.01e-11 * sizes).all()
    assert (excess, len(chosen) <= 14) == (1, True)
    assert skeleton(rows, 1e-11 * sizes, 5).excess > 1e5
