"""Quantities of a product matrix·vector whose ranks are too large to multiply out."""

import math
from collections.abc import Sequence

import numpy as np

from qttfem.tt.linalg import Array, qr
from qttfem.tt.train import Train, unfold

Products = Sequence[tuple[Train, Train]]
"""The terms (matrix, vector) of a sum Σ matrix·vector."""


def bilinear(left: Train, matrix: Train, right: Train) -> float:
    """leftᵀ·matrix·right."""
    return float(interfaces(left.cores, matrix, right)[-1].item())


def interfaces(tests: Sequence[Array], matrix: Train, vector: Train) -> list[Array]:
    """matrix·vector contracted with the first 0, 1, 2, … of the cores `tests`.

    Each result is a matrix (test rank, vector rank·matrix rank).
    """
    found = [np.ones((1, 1))]
    for test, matrix_core, vector_core in zip(tests, matrix.cores, vector.cores, strict=False):
        found.append(unfold(test).T @ step(found[-1], matrix_core, vector_core))
    return found


def step(interface: Array, matrix_core: Array, vector_core: Array) -> Array:
    """Carry an interface (a, b·α) over the cores (α, i, j, β) and (b, j, e), giving (a·i, e·β)."""
    a, (b, j, e), (alpha, i, _, beta) = len(interface), vector_core.shape, matrix_core.shape
    partial = vector_core.transpose(2, 1, 0).reshape(e * j, b) @ interface.reshape(a, b, alpha)  # a, e·j, α
    result = partial.reshape(a * e, j * alpha) @ matrix_core.transpose(2, 0, 1, 3).reshape(
        j * alpha, i * beta
    )
    return result.reshape(a, e, i, beta).swapaxes(1, 2).reshape(a * i, e * beta)


def approximate_sum(terms: Products, rank: int, generator: np.random.Generator) -> Train:
    """Σ matrix·vector, projected on a train of at most `rank`. Exact, if the sum has no greater rank.

    Each core spans the sum's contraction with a random train from the right (Al Daas and others,
    "Randomized algorithms for rounding in the tensor-train format"). That is linear in the terms, so they may
    nearly cancel.
    """
    modes = [mode[0] for mode in terms[0][0].modes]
    probes = _probes(modes[:0:-1], rank, generator)
    rights = [interfaces(probes, matrix.mirrored(), vector.mirrored())[::-1] for matrix, vector in terms]
    lefts = [np.ones((1, 1))] * len(terms)
    cores = []
    for k, mode in enumerate(modes):
        parts = [step(left, a.cores[k], x.cores[k]) for left, (a, x) in zip(lefts, terms, strict=True)]
        sample = np.sum([part @ right[k].T for part, right in zip(parts, rights, strict=True)], axis=0)
        basis = sample if k == len(modes) - 1 else qr(sample)[0]
        cores.append(basis.reshape(-1, mode, basis.shape[1]))
        lefts = [basis.T @ part for part in parts]
    return Train(cores)


def estimate_norm(terms: Products, rank: int, generator: np.random.Generator) -> float:
    """‖Σ matrix·vector‖, from random projections of `rank` on both halves of the train.

    The square is unbiased, and exact if neither half has more than `rank` entries.
    """
    modes = [mode[0] for mode in terms[0][0].modes]
    middle = len(modes) // 2
    first, second = _probes(modes[:middle], rank, generator), _probes(modes[middle:][::-1], rank, generator)
    sketches = [
        interfaces(first, a, x)[-1] @ interfaces(second, a.mirrored(), x.mirrored())[-1].T for a, x in terms
    ]
    return float(np.linalg.norm(np.sum(sketches, axis=0)))


def _probes(modes: Sequence[int], rank: int, generator: np.random.Generator) -> list[Array]:
    """Random cores with orthogonal columns, scaled to keep a vector's expected squared norm."""
    cores, left = [], 1
    for mode in modes:
        right = min(left * mode, rank)
        basis, _ = qr(generator.standard_normal((left * mode, right)))
        cores.append(math.sqrt(left * mode / right) * basis.reshape(left, mode, right))
        left = right
    return cores
