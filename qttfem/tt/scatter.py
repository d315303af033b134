"""Element matrices summed into a grid's matrix, Σ V_c₁ᵀ·diag(K_c₁c₂)·V_c₂, written core by core.

Multiplying these trains out and rounding the sixteen products would cost a thousand times more. The cores
here are an automaton that adds the corners c₁ and c₂ to the element's index, digit by digit, beside the
cores of K.

The 25 states come about as follows. In one direction, W_c[e, p] = 1 if p = e + c. Reading the digits from the
finest, W_c needs three states (`grid.SHIFT_STEP`): *done*, where the remaining digits of e and p agree;
*carry*, where a 1 is still to be added; and *padding*, where e has shown only ones. W₁ starts in carry. W₀
starts in done less padding, which takes the row of the padding element e = 2^d − 1 out of the identity.

The product W_c₁[e, i]·W_c₂[e, j] runs two such automata on the same e, which makes nine pairs of states. But
the padding row need be taken out only once, and a carry that outlives the last core takes it out already. So
padding is needed only for c₁ = c₂ = 0, in both at once. Five pairs remain: (done, done), (done, carry),
(carry, done), (carry, carry) and (padding, padding). The two directions of the grid give 5 × 5 = 25.

Every pair but (done, done) lasts only while the digits of e are 1. So the 4 × 4 = 16 states *pending* in both
directions have read the z-order digit 3 throughout, and each needs just one vector of K's rank r. The other
5 + 5 − 1 = 9 are *settled*, and each needs all r. Hence the rank 9·r + 16.
"""

from functools import cache

import numpy as np

from qttfem.tt import grid
from qttfem.tt.linalg import Array
from qttfem.tt.train import Train, absorb


def scatter(elements: Train, to_corner_pairs: Array) -> Train:
    """The exact sum, of rank 9·r + 16 for elements of rank r.

    The first core of `elements` takes a component, and `to_corner_pairs`, of shape (components, 16), maps the
    components to the entries 4·c₁ + c₂ of the element matrix.
    """
    start, step, accept, settled = _automaton()
    pending = ~settled
    # A state that is pending in both directions has seen only the cell's last element, so it needs one
    # vector of K's rank, not all of them. That vector is held back until the state settles.
    first = start.T @ to_corner_pairs.T @ elements.cores[0][0]
    held = first[pending]
    # s, t: states; a, b: ranks of K; e, i, j: digits of the element, the row and the column.
    to_settled = np.moveaxis(step[..., settled], 1, -1).reshape(25, -1, 4)  # s, i·j·t, e
    staying, settling = to_settled[settled, None], to_settled[pending]
    waiting = step[pending, 3][..., pending]
    cores = []
    for core in elements.cores[1:]:
        stay = staying @ core  # s, a, i·j·t, b
        settle = settling @ absorb(held, core)  # s, i·j·t, b
        block = np.zeros((9 * len(core) + 16, 4, 4, 9 * core.shape[-1] + 16))
        block[:-16, ..., :-16] = stay.reshape(9 * len(core), 4, 4, -1)
        block[-16:, ..., :-16] = settle.reshape(16, 4, 4, -1)
        block[-16:, ..., -16:] = waiting
        cores.append(block)
        held = held @ core[:, 3]
    cores[0] = absorb(np.append(first[settled], np.ones(16))[None], cores[0])
    cores[-1] = cores[-1] @ np.append(accept[settled], accept[pending] * held[:, 0])[:, None]
    return Train(cores)


@cache
def _automaton() -> tuple[Array, Array, Array, np.ndarray]:
    """V_c₁[e, i]·V_c₂[e, j] in 25 states: the start (16, 25), a step (25, 4, 4, 4, 25) and the end (25,).

    The last array marks the 9 states in which at least one direction has no carry left.
    """
    kept = [0, 1, 3, 4, 8]  # The five pairs (a, b) of W's states, as 3·a + b.
    step = np.einsum("aeib,cejd->aceijbd", grid.SHIFT_STEP, grid.SHIFT_STEP).reshape(9, 2, 2, 2, 9)
    step = step[kept][..., kept]
    start: Array = np.eye(4, 5).reshape(2, 2, 5)
    start[0, 0, 4] = -1
    accept = np.kron(grid.SHIFT_ACCEPT, grid.SHIFT_ACCEPT)[kept]
    carrying = np.arange(5) > 0
    settled = ~np.outer(carrying, carrying).ravel()
    start, step, accept = (np.kron(part, part) for part in (start, step, accept))
    return start.reshape(16, 25), step, accept, settled
