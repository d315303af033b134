"""Polynomials on the unit cell [0, 1]^n, by their coefficients in the orthonormal Legendre basis.

A stack of polynomials has shape (polynomial, component, P) for n = 1 and (polynomial, component, P, P) for
n = 2, where P is the number of terms in each direction and s comes before t.
"""

from functools import cache

import numpy as np

from qttfem.tt.linalg import Array

MOST_TERMS = 48
_DEGREES = np.arange(1, MOST_TERMS + 1)
_STEPS = np.append(0, _DEGREES / np.sqrt(4 * _DEGREES**2 - 1))
"""The b_k of the recurrence (2s − 1)·p_k = b_{k+1}·p_{k+1} + b_k·p_{k−1}."""


@cache
def corners(n: int) -> Array:
    """The offset (digit, n) of each child of a cell, in the order of the digit z = i + 2j."""
    return ((np.arange(2**n)[:, None] >> np.arange(n)) & 1).astype(float)


def basis(s: Array, terms: int) -> Array:
    """The values (…, terms) of the first polynomials at `s`."""
    scales = np.sqrt(2 * np.arange(terms) + 1)
    return np.asarray(np.polynomial.legendre.legvander(2 * s - 1, terms - 1) * scales, float)


def _multiplication(terms: int) -> Array:
    """The matrix that multiplies a polynomial by 2s − 1."""
    return np.diag(_STEPS[1:terms], 1) + np.diag(_STEPS[1:terms], -1)


@cache
def gauss(terms: int) -> tuple[Array, Array]:
    """Gauss points, and the matrix that turns values there into coefficients."""
    points = (np.linalg.eigvalsh(_multiplication(terms)) + 1) / 2
    return points, np.linalg.inv(basis(points, terms))


@cache
def _halves() -> Array:
    """The two-scale relation (half, child's degree, parent's degree). It is exactly triangular."""
    identity = np.eye(MOST_TERMS)
    halves = np.zeros((2, MOST_TERMS, MOST_TERMS))
    for half, shift in zip(halves, (-1, 1), strict=True):
        variable = (_multiplication(MOST_TERMS) + shift * identity) / 2
        half[0, 0] = 1
        for k in range(MOST_TERMS - 1):
            half[:, k + 1] = (variable @ half[:, k] - _STEPS[k] * half[:, k - 1]) / _STEPS[k + 1]
    return halves


def transformed(matrix: Array, stack: Array) -> Array:
    """Apply a matrix along each direction of a stack."""
    last = stack @ matrix.T
    return last if stack.ndim == 3 else matrix @ last


@cache
def _restriction(terms: int, n: int) -> Array:
    """`children` as one matrix (coefficient, digit·coefficient)."""
    halves = _halves()[:, :terms, :terms]
    by_digit = list(halves) if n == 1 else [np.kron(halves[i], halves[j]) for j in (0, 1) for i in (0, 1)]
    return np.vstack(by_digit).T


def children(stack: Array) -> Array:
    """Restrict each polynomial to the children of the cell: (polynomial, digit, component, P[, P])."""
    terms, n = stack.shape[-1], stack.ndim - 2
    if n == 1 or terms <= 6:
        pieces = stack.reshape(-1, terms**n) @ _restriction(terms, n)
        return pieces.reshape(*stack.shape[:2], 2**n, *stack.shape[2:]).swapaxes(1, 2)
    halves = np.ascontiguousarray(_halves()[:, :terms, :terms])
    along_t = (stack.reshape(-1, terms) @ halves.swapaxes(1, 2)).reshape(2, *stack.shape).swapaxes(0, 1)
    return (halves[:, None] @ along_t[:, :, None]).reshape(len(stack), 4, *stack.shape[1:])


def parent(pieces: Array) -> Array:
    """Project functions that are polynomials on each child onto polynomials: the adjoint of `children`."""
    terms = pieces.shape[-1]
    halves = _halves()[:, :terms, :terms] / 2
    if pieces.ndim == 4:
        return np.sum(pieces @ halves, axis=1)
    split = pieces.reshape(len(pieces), 2, 2, *pieces.shape[2:])  # polynomial, j, i, component, s, t
    return np.sum(halves.swapaxes(1, 2)[:, None] @ split @ halves[:, None, None], axis=(1, 2))


def resized(stack: Array, terms: int) -> Array:
    """Drop the higher terms, or add zero ones."""
    n = stack.ndim - 2
    common = (slice(None),) * 2 + (slice(min(terms, stack.shape[-1])),) * n
    result = np.zeros((*stack.shape[:2], *n * [terms]))
    result[common] = stack[common]
    return result


@cache
def _reaches(terms: int, n: int) -> Array:
    """For each coefficient and each k, whether its degree in some direction is k or more."""
    degrees = np.indices(n * [terms]).max(axis=0).reshape(-1, 1)
    return (degrees >= np.arange(terms)).astype(float)


def remainders(stack: Array) -> Array:
    """The root mean square (polynomial, k) of what keeping only k terms would drop."""
    squares = np.square(stack).sum(axis=1).reshape(len(stack), stack.shape[-1] ** (stack.ndim - 2))
    return np.sqrt(squares @ _reaches(stack.shape[-1], stack.ndim - 2))


def trimmed(stack: Array, allowed: Array | float) -> Array:
    """The stack with the fewest terms that keep each polynomial within its `allowed` error."""
    needed = (allowed < remainders(stack).T).any(axis=1)
    terms = max(1, int(needed.sum()))
    return stack if terms == stack.shape[-1] else resized(stack, terms)


def products(points: Array, terms: int) -> Array:
    """The values (point, P^n) of the whole basis at points (point, n)."""
    factors = basis(points, terms)
    if points.shape[1] == 1:
        return factors[:, 0]
    return (factors[:, 0, :, None] * factors[:, 1, None, :]).reshape(len(points), terms**2)
