"""From a domain's source to the force vector of each patch."""

import numpy as np

from qttfem.errors import InputError
from qttfem.fem.nodal.patch import Patch
from qttfem.problem.domain import Domain
from qttfem.tt.interpolate import UnresolvedError, interpolate
from qttfem.tt.linalg import Array
from qttfem.tt.train import Train, absorb
from qttfem.tt.zorder import ones

FIRST_LEVEL = 4
"""A formula is sampled on at least 4^4 cells of each patch, 256 points a side, before it counts as smooth."""


def forces(domain: Domain, patches: list[Patch], eps: float) -> list[Train]:
    """The force vectors f_m before gluing, from source values within a relative `eps`."""
    return [patch.force(_source_values(domain, patch, eps)) for patch in patches]


def _source_values(domain: Domain, patch: Patch, eps: float) -> Train:
    source = domain.source
    if source.constant is not None:
        return source.constant * ones(patch.d, 4)

    def at_nodes(i: Array, j: Array) -> Array:
        x, y = np.moveaxis(patch.map.position(i / (2**patch.d - 1), j / (2**patch.d - 1)), -1, 0)
        return np.broadcast_to(source(x, y), x.shape)[..., None]

    try:
        component, first, *rest = interpolate(at_nodes, patch.d, eps, FIRST_LEVEL).cores
    except UnresolvedError as error:
        raise InputError(
            f"{domain.name}: the source {source.text!r} cannot be resolved to {eps:.0e} at d = {patch.d}: "
            f"{error}. Use a smaller d or a larger eps, or put patch sides along its jumps and kinks."
        ) from error
    return Train([absorb(component[0], first), *rest])
