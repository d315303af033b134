"""For given patches, the energy depends on the shape alone."""

import numpy as np
import pytest
from geometry.shapes import random_outline

import qttfem
from qttfem.problem.domain import Domain


def energy(patches):
    solution = qttfem.solve(Domain.from_patches(patches), 3, eps=1e-10)
    assert solution.status == "converged"
    return solution.energy


@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_energy_under_similarity_and_renumbering(seed):
    rng = np.random.default_rng(seed)
    patches = Domain.from_outline(*random_outline(seed)).patches
    expected = energy(patches)
    angle = rng.uniform(0, 2 * np.pi)
    turn = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    renumbered = [np.roll(patch, rng.integers(4), axis=0) for patch in rng.permutation(patches)]
    assert energy(1e-6 * patches @ turn) / 1e-24 == pytest.approx(expected, rel=1e-9)
    assert energy(np.multiply(renumbered, [-300, 300]) + 5e6) / 300**4 == pytest.approx(expected, rel=1e-9)
