"""What every layout must satisfy, judged from samples of its maps."""

import numpy as np
import pytest

from qttfem.geometry.layout import Layout

GAUSS, WEIGHTS = np.polynomial.legendre.leggauss(16)
GAUSS, WEIGHTS = (GAUSS + 1) / 2, WEIGHTS / 2
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])


def along(layout, side, u=GAUSS):
    m, s = side
    return layout.maps[m].position(*(SQUARE[s] + np.outer(u, SQUARE[s + 1] - SQUARE[s])).T)


def areas(layout):
    return np.array(
        [WEIGHTS @ each.inverse_jacobian(GAUSS[:, None], GAUSS)[1] @ WEIGHTS for each in layout.maps]
    )


def boundary_length(layout):
    lines = (along(layout, side, np.linspace(0, 1, 2001)) for loop in layout.loops for side in loop)
    return sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)


def assert_sound(layout, area):
    assert layout.area == pytest.approx(area, rel=1e-12)
    assert areas(layout).sum() == pytest.approx(area, rel=1e-12)
    for side, other in layout.topology.neighbour.items():
        np.testing.assert_allclose(along(layout, side), along(layout, other)[::-1], rtol=0, atol=1e-12)
    grid = np.linspace(0, 1, 17)
    inner = np.random.default_rng(0).uniform(0.01, 0.99, (5, 2))
    for each in layout.maps:
        determinant = each.inverse_jacobian(grid[:, None], grid)[1]
        assert determinant.min() > 1e-4 * determinant.max()
    patch, reference = layout.locate(np.concatenate([each.position(*inner.T) for each in layout.maps]))
    assert patch.tolist() == np.repeat(range(len(layout.patches)), 5).tolist()
    np.testing.assert_allclose(reference, np.tile(inner, (len(layout.patches), 1)), atol=1e-9)
    rebuilt = Layout.from_patches(layout.patches, layout.bulges, layout.topology.vertex, allow_gaps=True)
    assert rebuilt.topology.neighbour == layout.topology.neighbour
