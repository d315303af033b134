"""Irregular patch layouts."""

import numpy as np

from qttfem import Domain, load_domain


def shuffled(patches, seed):
    """The same patches in another order, each from another corner and some clockwise."""
    generator = np.random.default_rng(seed)
    turned = [
        np.roll(patch, generator.integers(4), axis=0)[:: generator.choice([1, -1])] for patch in patches
    ]
    return generator.permutation(np.array(turned))


def jittered_grid(cells, seed):
    """The given cells of a unit grid whose points are moved at random."""
    points = np.stack(np.indices((5, 5)), axis=-1) + np.random.default_rng(seed).uniform(-0.2, 0.2, (5, 5, 2))
    return np.array([[points[i + a, j + b] for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]] for i, j in cells])


_PATCHES = {
    "five at a vertex": load_domain("star").patches,
    "boundary at one corner": jittered_grid(
        [(1, 1), (0, 1), (1, 0), (0, 0), (2, 1), (1, 2), (0, 2), (2, 0)], 1
    ),
    "bent": jittered_grid([(0, 0), (1, 0), (0, 1)], 2),
    "nearly a triangle": np.array([[[0, 0], [1, 0], [0.56, 0.56], [0, 1]]]),
}
LAYOUTS = {name: Domain.from_patches(shuffled(patches, 3)) for name, patches in _PATCHES.items()}
