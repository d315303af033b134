import numpy as np
import pytest
import threadpoolctl
from numpy.testing import assert_allclose

from qttfem.tt import blocks, products
from qttfem.tt.linalg import blas_threads, qr, svd
from qttfem.tt.train import Train


def random_train(generator, modes, rank=3):
    ranks = [1, *generator.integers(1, rank + 1, len(modes) - 1), 1]
    return Train(generator.standard_normal((ranks[k], *mode, ranks[k + 1])) for k, mode in enumerate(modes))


@pytest.fixture(params=range(6))
def generator(request):
    return np.random.default_rng(request.param)


def test_first_core_is_the_fastest_digit():
    assert Train.product([[1, 2], [1, 10, 100]]).full().tolist() == [1, 2, 10, 20, 100, 200]
    fine, coarse = np.arange(6.0).reshape(2, 3), np.arange(4.0).reshape(2, 2)
    assert_allclose(Train.product([fine, coarse]).full(), np.kron(coarse, fine))


def test_arithmetic_equals_dense(generator):
    modes = generator.integers(2, 5, (generator.integers(1, 5), 2)).tolist()
    a, b = random_train(generator, modes), random_train(generator, [mode[::-1] for mode in modes])
    x, y = (random_train(generator, [mode[1:] for mode in modes]) for _ in range(2))
    for train, dense in [
        (x + 2.0 * y, x.full() + 2 * y.full()),
        (a - b.T, a.full() - b.full().T),
        (x * y, x.full() * y.full()),
        (a @ x, a.full() @ x.full()),
        (a @ b, a.full() @ b.full()),
        (x.diag(), np.diag(x.full())),
        (a.pruned(), a.full()),
        (a.orthogonalised(len(a) // 2), a.full()),
        (Train.from_dense(a.full(), a.modes), a.full()),
    ]:
        assert_allclose(train.full(), dense, atol=1e-11)
    assert x.dot(y) == pytest.approx(x.full() @ y.full())
    assert a.norm() == pytest.approx(np.linalg.norm(a.full()))
    assert products.bilinear(x, b @ a, y) == pytest.approx(x.full() @ b.full() @ a.full() @ y.full())
    digits = np.transpose(np.unravel_index(np.arange(len(x.full())), [n for (n,) in x.modes], order="F"))
    assert_allclose(x.entries(digits), x.full())


@pytest.mark.parametrize("eps", [0.3, 1e-2, 1e-6])
def test_rounding_keeps_its_bound_and_drops_noise(generator, eps):
    signal, noise = (random_train(generator, [(4,)] * 5, rank) for rank in (2, 6))
    train = signal + (eps / 10 * signal.norm() / noise.norm()) * noise
    rounded = (train + train).round(eps)
    assert np.linalg.norm(rounded.full() - 2 * train.full()) <= eps * 2 * train.norm()
    assert max(rounded.ranks) <= 2


def test_norm_of_a_small_difference_keeps_its_digits(generator):
    x, y = (random_train(generator, [(4,)] * 6) for _ in range(2))
    assert ((x + 1e-10 * y) - x).norm() == pytest.approx(1e-10 * y.norm(), rel=1e-3)


def test_zero_rounds_and_prunes_to_rank_one(generator):
    zero = 0.0 * random_train(generator, [(4,)] * 4)
    assert zero.round(1e-8).ranks == zero.pruned().ranks == [1, 1, 1]


def test_erank_solves_the_storage_equation(generator):
    assert Train([np.ones((1, 4, 5)), np.ones((5, 4, 5)), np.ones((5, 3, 1))]).erank == pytest.approx(5)
    matrix = random_train(generator, [(4, 4)] * 3 + [(3, 3)], rank=9)
    r = matrix.erank
    assert 16 * r + 32 * r**2 + 9 * r == pytest.approx(sum(core.size for core in matrix.cores))


def test_mismatched_cores_are_refused():
    with pytest.raises(ValueError, match="do not form a train"):
        Train([np.ones((1, 2, 3)), np.ones((2, 2, 1))])
    with pytest.raises(ValueError, match="different modes"):
        Train.product([[1, 2]]) + Train.product([[1, 2, 3]])


@pytest.mark.parametrize("shape", [(5, 3), (3, 5), (4, 4), (100, 60), (600, 40), (40, 600), (1, 1)])
def test_factorisations(shape):
    matrix = np.random.default_rng(0).standard_normal(shape)
    basis, rest = qr(matrix)
    assert_allclose(basis @ rest, matrix, atol=1e-12)
    assert_allclose(basis.T @ basis, np.eye(min(shape)), atol=1e-12)
    left, values, right = svd(matrix)
    assert_allclose(left * values @ right, matrix, atol=1e-12)


def test_blocks_join_and_part(generator):
    vectors = [random_train(generator, [(4,)] * 3) for _ in range(3)]
    joined = blocks.stack(vectors, 1e-14)
    assert_allclose(joined.full(), np.concatenate([x.full() for x in vectors]), atol=1e-11)
    assert_allclose([x.full() for x in blocks.unstack(joined)], [x.full() for x in vectors], atol=1e-11)
    parts = {pair: random_train(generator, [(2, 2)] * 3) for pair in [(0, 0), (1, 1), (2, 2), (2, 0), (1, 2)]}
    dense = [
        [parts[m, p].full() if (m, p) in parts else np.zeros((8, 8)) for p in range(3)] for m in range(3)
    ]
    assert_allclose(blocks.stack_matrix(parts, 1e-14).full(), np.block(dense), atol=1e-11)


def test_sketches_find_the_small_difference_of_two_products(generator):
    a, change = (random_train(generator, [(3, 3)] * 6) for _ in range(2))
    x = random_train(generator, [(3,)] * 6)
    terms, wanted = [(a + 1e-8 * change, x), (a, -1.0 * x)], 1e-8 * (change @ x).full()
    size = np.linalg.norm(wanted)
    assert np.linalg.norm(products.approximate_sum(terms, 12, generator).full() - wanted) < 1e-4 * size
    assert products.estimate_norm(terms, 27, generator) == pytest.approx(size, rel=1e-4)
    assert products.estimate_norm(terms, 16, generator) == pytest.approx(size, rel=0.6)


def test_only_one_blas_gets_the_threads():
    before = threadpoolctl.threadpool_info()
    with blas_threads(2):
        pools = [pool for pool in threadpoolctl.threadpool_info() if "scipy_openblas" in pool["filepath"]]
    assert sorted(pool["num_threads"] for pool in pools) == [1, 2]
    assert threadpoolctl.threadpool_info() == before
