"""Finding the region of each patch."""

from collections.abc import Mapping, Sequence

import numpy as np

from qttfem.errors import InputError
from qttfem.geometry.arcs import as_complex, as_pairs
from qttfem.geometry.layout import Layout
from qttfem.geometry.locate import locate
from qttfem.geometry.plane import Indices
from qttfem.geometry.values import quote, show
from qttfem.problem.cells import Cells
from qttfem.problem.groups import Group, find_group
from qttfem.problem.statement import Region

_INSET = 1e-7
_LINES = np.array([_INSET, 0.5, 1 - _INSET])
_PROBES = np.stack(np.meshgrid(_LINES, _LINES), axis=-1).reshape(-1, 2)


def region_of_patches(regions: Sequence[Region], layout: Layout, groups: Mapping[str, Group]) -> Indices:
    """Each given patch's place (q,) among the regions, or −1."""
    owner = np.full(len(layout.patches), -1)
    for index, region in enumerate(regions):
        if region.group is None:
            patches = _enclosed(region, layout)
        elif not (patches := find_group(groups, region.group, region.name).patches):
            raise InputError(f"{region.name}: the group {quote(region.group)} has no patches; name a surface")
        if shared := [m for m in patches if owner[m] >= 0]:
            raise InputError(
                f"{regions[owner[shared[0]]].name} and {region.name} overlap near "
                f"{show(layout.patches[shared[0]].mean(axis=0))}; regions may share only sides and corners"
            )
        owner[patches] = index
    return owner


def _enclosed(region: Region, layout: Layout) -> list[int]:
    """The patches inside a region's rings, none of which may cut through a patch."""
    # These need shapely, which saved domains should not pay for.
    from qttfem.geometry.curves import encloses
    from qttfem.geometry.outline import clean_outline

    rings = clean_outline(region.ring, region.holes, [], region.name).rings
    curves = [curve for ring in rings for curve in ring.curves()]
    along = as_pairs([curve.at(step / 16) for curve in curves for step in range(16)])
    cells = Cells.of_patches(layout, range(len(layout.patches)))
    low, high = cells.box()
    cells = cells[((low < along.max(axis=0)) & (high > along.min(axis=0))).all(axis=1)]
    outside = InputError(f"{region.name} lies outside the domain; move or remove it")
    if not len(cells):
        raise outside
    inside = encloses(curves, as_complex(cells.points(_PROBES)))
    near, reference = locate([layout.maps[m] for m in cells.patch], along)
    entered = cells.patch[near[(near >= 0) & (np.abs(reference - 0.5) < 0.5 - _INSET).all(axis=1)]]
    if cut := [*cells.patch[inside.any(axis=1) & ~inside.all(axis=1)], *entered]:
        raise InputError(
            f"{region.name} cuts through the patch around {show(layout.patches[cut[0]].mean(axis=0))}; "
            "make it of whole patches, or give an outline, which is cut along the regions"
        )
    if not inside.any():
        raise outside
    return cells.patch[inside.all(axis=1)].tolist()
