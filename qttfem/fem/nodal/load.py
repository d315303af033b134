"""From a domain's source to the force vector of each patch."""

from qttfem.errors import InputError
from qttfem.fem.nodal.patch import Patch
from qttfem.fem.nodal.search import GridSource
from qttfem.problem.domain import Domain
from qttfem.progress import counted
from qttfem.tt.interpolate import POINTS, UnresolvedError, interpolate
from qttfem.tt.train import Train, absorb
from qttfem.tt.zorder import ones

FIRST_LEVEL = 4
"""A formula is sampled on at least 4^4 cells of each patch, 256 points a side, before it counts as smooth."""


def forces(domain: Domain, patches: list[Patch], eps: float) -> list[Train]:
    """The force vectors f_m before gluing, from source values within a relative `eps`."""
    each = counted(patches, f"d = {patches[0].d}: load of patch")
    return [patch.force(_source_values(domain, patch, eps)) for patch in each]


def _source_values(domain: Domain, patch: Patch, eps: float) -> Train:
    if domain.source.constant is not None:
        return domain.source.constant * ones(patch.d, 4)
    source = GridSource(domain.source, patch.map, 2**patch.d - 1)
    # On finer grids the first samples are no longer every node, and a peak could fall between them.
    witnesses = source.suspect_cells().origins if 2**patch.d > POINTS * 2**FIRST_LEVEL else None
    try:
        values = interpolate(lambda i, j: source(i, j)[..., None], patch.d, eps, FIRST_LEVEL, witnesses)
    except UnresolvedError as error:
        raise InputError(
            f"{domain.name}: the source {domain.source.text!r} cannot be resolved to {eps:.0e} at "
            f"d = {patch.d}: {error}. Use --tol (tol= in Python), a smaller d or a larger eps, or put patch "
            "sides along its jumps and kinks."
        ) from error
    component, first, *rest = values.cores
    return Train([absorb(component[0], first), *rest])
