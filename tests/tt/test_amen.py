import numpy as np
import pytest

from qttfem.tt import grid, zorder
from qttfem.tt.amen import Amen
from qttfem.tt.sliced import sliced
from qttfem.tt.train import Train


def operator(matrix):
    return {pair: sliced(block) for pair, block in matrix.items()}


def coupled_laplacians(d):
    forward, unit = grid.shift(d, 1), zorder.identity(d, 2)
    line = 2.0 * unit - forward - forward.T
    plane = (zorder.zkron(line, unit) + zorder.zkron(unit, line)).round(1e-14)
    coupling = 0.2 * (grid.side_map(d, 1).T @ grid.side_map(d, 3))
    matrix = {(0, 0): plane, (1, 1): 2.0 * plane, (0, 1): coupling, (1, 0): coupling.T}
    return matrix, [zorder.ones(d, 4), zorder.meshgrid(d)[0]]


@pytest.mark.parametrize("centre", [0, 2])
def test_reaches_the_dense_solution_from_rank_one(centre):
    matrix, rhs = coupled_laplacians(5)
    dense = np.block([[matrix[m, p].full() for p in (0, 1)] for m in (0, 1)])
    wanted = np.linalg.solve(dense, np.concatenate([b.full() for b in rhs]))
    amen = Amen(operator(matrix), rhs, [zorder.ones(5, 4)] * 2, centre)
    gains = [amen.sweep(1e-10) for _ in range(9)]
    error = np.concatenate([x.full() for x in amen.solution]) - wanted
    assert error @ dense @ error < 1e-10 * (wanted @ dense @ wanted)
    assert gains[-1] < 1e-10 < gains[1]


def test_a_sweep_leaves_full_outer_cores_alone():
    matrix, rhs = coupled_laplacians(5)
    guess = Train.from_dense(np.random.default_rng(0).standard_normal(4**5), [(4,)] * 5)
    amen = Amen(operator(matrix), rhs, [guess] * 2)
    amen.sweep(0.1)
    assert [x.ranks for x in amen.solution] == [[4, 16, 16, 4]] * 2


def test_an_indefinite_matrix_is_refused():
    matrix, rhs = coupled_laplacians(3)
    matrix |= {pair: 100.0 * matrix[pair] for pair in [(0, 1), (1, 0)]}
    amen = Amen(operator(matrix), rhs, [zorder.ones(3, 4)] * 2)
    with pytest.raises(np.linalg.LinAlgError):
        for _ in range(3):
            amen.sweep(1e-8)
