"""Checking that a source is finite on the whole domain, boundary included."""

import numpy as np

from qttfem import limits
from qttfem.errors import InputError
from qttfem.geometry.mapping import bilinear
from qttfem.geometry.plane import Points
from qttfem.geometry.values import quote, show
from qttfem.problem.intervals import bound
from qttfem.problem.source import Source

_HALVINGS = 42
_FOLLOWED = 512
"""At most this many pieces are halved again, beyond one for each patch."""
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], dtype=float)
_QUARTERS = (_SQUARE[:, None] + _SQUARE) / 2


def check_finite(source: Source, patches: Points) -> None:
    """Refuse a source that has a pole or no value somewhere on the patches.

    Pieces on which interval arithmetic proves the source finite are done with. The others are sampled and
    quartered; if there are too many, the search follows those with the largest values. A piece that is still
    unbounded when it has shrunk to round-off holds a pole.
    """
    if source.constant is not None:
        return
    pieces = patches
    for _ in range(_HALVINGS):
        values = np.abs(source(pieces[..., 0], pieces[..., 1]))
        for piece, corner in np.argwhere(~(values <= limits.SOURCE))[:1]:
            problem = f"is over {limits.SOURCE:g}" if np.isfinite(values[piece, corner]) else "is not finite"
            raise _refusal(source, f"{problem} at {show(pieces[piece, corner])}")
        low, high = pieces.min(axis=1), pieces.max(axis=1)
        slack = np.abs(np.stack([low, high])) * 4e-16
        bounds = bound(source.program, low - slack[0], high + slack[1])
        unbounded = np.maximum(-bounds.low, bounds.high) > limits.SOURCE
        worst_first = np.lexsort((-values.max(axis=1), ~unbounded))
        suspects = worst_first[(unbounded | bounds.doubtful)[worst_first]][: _FOLLOWED + len(patches)]
        if not suspects.size:
            return
        pole = pieces[suspects[0], 0] if unbounded.any() else None
        pieces = bilinear(pieces[suspects, None, None], _QUARTERS).reshape(-1, 4, 2)
    if pole is not None:
        digits = 9 - int(np.log10(np.ptp(patches.reshape(-1, 2), axis=0).max()))
        raise _refusal(source, f"is not finite near {show(pole.round(digits))}")


def _refusal(source: Source, problem: str) -> InputError:
    return InputError(
        f"source {quote(source.text)} {problem}; it must be finite on the whole domain, boundary included, "
        "so smooth it there or change the domain"
    )
