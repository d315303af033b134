import numpy as np
import pytest
from numpy.testing import assert_allclose
from slices import unsliced

from qttfem.tt import grid
from qttfem.tt.local import Block
from qttfem.tt.sliced import HalfOperator, join, merged, sliced
from qttfem.tt.train import Train, add


def sparse_matrix(generator):
    shapes = [(1, 4, 4, 5), (5, 4, 4, 7), (7, 4, 4, 1)]
    return Train(generator.standard_normal(shape) * (generator.random(shape) < 0.15) for shape in shapes)


@pytest.mark.parametrize("seed", range(3))
def test_slices_hold_the_matrix(seed):
    matrix = sparse_matrix(np.random.default_rng(seed))
    cores = sliced(matrix)
    assert_allclose(unsliced(cores).full(), matrix.full())
    assert_allclose(unsliced([core.transposed() for core in cores]).full(), matrix.full().T)
    assert_allclose(unsliced([core.mirrored() for core in cores[::-1]]).full(), matrix.mirrored().full())


@pytest.mark.parametrize("seed", range(3))
def test_contractions_equal_their_definitions(seed):
    generator = np.random.default_rng(seed)
    matrix = sparse_matrix(generator)
    shapes = [(5, 2, 3), (7, 6, 5), (3, 4, 5), (2, 4, 6)]
    left, right, test, trial = map(generator.standard_normal, shapes)
    half = HalfOperator(left, sliced(matrix)[1])
    acted = np.einsum("xba,xijy,bje->aiye", left, matrix.cores[1], trial)

    projected = half.project(test.reshape(12, 5), trial.reshape(8, 6))
    assert_allclose(projected, np.einsum("aiye,aic->yec", acted, test), atol=1e-12)
    joined = join(*[half.act(trial.reshape(8, 6))] * 2)
    assert_allclose(joined, acted.reshape(12, -1) @ acted.reshape(12, -1).T, atol=1e-12)
    total = np.zeros((4, 5, 3))
    Block(half, right).add_product(trial.transpose(1, 2, 0), total)
    assert_allclose(total, np.einsum("aiye,yec->ica", acted, right), atol=1e-12)


def test_merging_keeps_the_sum_and_the_zeros():
    maps = [grid.side_map(3, 0), grid.side_map(3, 1), grid.vertex_map(3, 0), grid.side_map(3, 0)]
    terms = [psi.T @ psi for psi in maps]
    fewer = merged(terms, 1e-14)
    assert_allclose(add(fewer).full(), add(terms).full(), atol=1e-13)
    assert sorted(term.ranks for term in fewer) == [[1, 1], [2, 2]]
    assert all(len(core.slices) == 2 for term in fewer for core in sliced(term))
