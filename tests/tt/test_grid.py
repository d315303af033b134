import numpy as np
import pytest
from dense import z_grid
from numpy.testing import assert_allclose, assert_array_equal

from qttfem.tt import grid, zorder
from qttfem.tt.interpolate import UnresolvedError, interpolate
from qttfem.tt.refine import interpolation
from qttfem.tt.reorder import row_by_row
from qttfem.tt.scatter import scatter
from qttfem.tt.train import Train

every_d = pytest.mark.parametrize("d", [1, 2, 3])


def dense_shift(d, c):
    matrix = np.eye(2**d, k=c)
    matrix[-1] = 0
    return matrix


def dense_zkron(first, second, d):
    i, j = z_grid(d)
    return first[np.ix_(i, i)] * second[np.ix_(j, j)]


def random_train(shape, modes, seed=0):
    return Train.from_dense(np.random.default_rng(seed).standard_normal(shape), modes)


@every_d
def test_zkron_and_meshgrid(d):
    a, b = (random_train((2**d, 2**d), [(2, 2)] * d, seed) for seed in (0, 1))
    assert_allclose(zorder.zkron(a, b).full(), dense_zkron(a.full(), b.full(), d), atol=1e-12)
    i, j = z_grid(d)
    assert_array_equal([index.full() for index in zorder.meshgrid(d)], [i, j])
    assert_allclose(zorder.affine(d, 0.5, 2, -3).full(), 0.5 + 2 * i - 3 * j)
    assert_array_equal(zorder.z_digits(i, j, d) @ 4 ** np.arange(d), np.arange(4**d))


@every_d
def test_shifts(d):
    together = grid.corner_shifts(d).full()
    for c in (0, 1):
        assert_array_equal(grid.shift(d, c).full(), dense_shift(d, c))
    for c in range(4):
        assert_array_equal(together[c::4], dense_zkron(dense_shift(d, c % 2), dense_shift(d, c // 2), d))


@every_d
@pytest.mark.parametrize("side", range(4))
def test_side_and_vertex_maps(d, side):
    i, j = z_grid(d)
    last, s = 2**d - 1, np.arange(2**d)[:, None]
    at_i, at_j = [(s, 0), (last, s), (last - s, last), (0, last - s)][side]
    wanted = (i == at_i) & (j == at_j)
    assert_array_equal(grid.side_map(d, side).full(), wanted)
    assert_array_equal(grid.side_map(d, side, reverse=True).full(), wanted[::-1])
    assert_array_equal(grid.on_side(zorder.identity(d), side).full(), wanted)
    assert_array_equal(grid.vertex_map(d, side).full(), wanted[:1])


@every_d
@pytest.mark.parametrize("corner", range(4))
def test_corner_rows_of_vectors_and_element_sums(d, corner):
    vector = random_train(4**d, [(4,)] * d)
    matrix = scatter(random_train(16 * 4**d, [(16,)] + [(4,)] * d), np.eye(16))
    for train in (vector, matrix):
        wanted = grid.vertex_map(d, corner).full() @ train.full()
        assert_allclose(grid.at_corner(train, corner).full(), wanted, atol=1e-12)


@pytest.mark.parametrize("bits", range(16))
def test_masks(bits):
    i, j = z_grid(3)
    on_side = [j == 0, i == 7, j == 7, i == 0]
    sides = [s for s in range(4) if bits >> s & 1]
    pinned = np.any([on_side[s] for s in sides] + [on_side[1] & on_side[2]], axis=0)
    assert_array_equal(grid.mask(3, sides, [2]).full(), ~pinned)


@pytest.mark.parametrize("d", [2, 3])
def test_scatter_is_the_papers_sum(d):
    elements = random_train(16 * 4**d, [(16,)] + [(4,)] * d)
    shifts, entries = grid.corner_shifts(d).full(), elements.full().reshape(-1, 4, 4)
    wanted = sum(shifts[a::4].T @ np.diag(entries[:, a, b]) @ shifts[b::4] for a, b in np.ndindex(4, 4))
    assert_allclose(scatter(elements, np.eye(16)).full(), wanted, atol=1e-11)


def test_row_by_row_is_a_permutation():
    matrix = random_train((64, 64), [(4, 4)] * 3)
    i, j = z_grid(3)
    order = np.argsort(i + 8 * j)
    assert_allclose(row_by_row(matrix, 3).full(), matrix.full()[np.ix_(order, order)], atol=1e-11)


def test_interpolation_reproduces_bilinear_functions():
    def sampled(d):
        x, y = (index / (2**d - 1) for index in z_grid(d))
        return 1 + 2 * x - y + 3 * x * y

    assert_allclose(interpolation(4).full() @ sampled(3), sampled(4), atol=1e-13)


FUNCTIONS = {
    "smooth": lambda x, y: np.sin(7 * x * y) + 1 / (0.1 + x + y),
    "singular corner": lambda x, y: (x**2 + y**2) ** 0.25,
    "kink": lambda x, y: np.abs(x - 0.3 - 0.2 * y),
    "narrow": lambda x, y: np.exp(-((x - 0.4) ** 2 + (y - 0.7) ** 2) * 1e4),
}


def on_grid(function, d):
    return lambda i, j: function(i / (2**d - 1), j / (2**d - 1))[..., None]


@pytest.mark.parametrize("d", [2, 5, 8])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_interpolate_matches_every_node(name, d):
    function = on_grid(FUNCTIONS[name], d)
    wanted = function(*z_grid(d))[:, 0]
    assert np.linalg.norm(interpolate(function, d, 1e-9, 3).full() - wanted) <= 3e-9 * np.linalg.norm(wanted)


def test_interpolate_samples_little_of_a_deep_grid():
    function, sampled = on_grid(FUNCTIONS["singular corner"], 20), []
    train = interpolate(lambda i, j: sampled.append(i.size) or function(i, j), 20, 1e-10)
    i, j = np.random.default_rng(0).integers(2**20, size=(2, 500))
    digits = np.pad(zorder.z_digits(i, j, 20), [(0, 0), (1, 0)])
    assert_allclose(train.entries(digits), function(i, j)[:, 0], atol=1e-8)
    assert sum(sampled) < 1e6


@pytest.mark.parametrize(
    ("function", "d", "cause"),
    [(lambda x, y: 1 / x, 6, "not finite"), (lambda x, y: np.sign(x - y), 14, "rough")],
)
def test_interpolate_refuses(function, d, cause):
    with pytest.raises(UnresolvedError, match=cause):
        interpolate(on_grid(function, d), d, 1e-10)
