"""From a plan to checked patches that know their neighbours and their regions."""

import numpy as np

from qttfem import limits, progress
from qttfem.errors import InputError
from qttfem.geometry.arcs import as_complex
from qttfem.geometry.conformity import check_one_piece, weld
from qttfem.geometry.cutting.choose import cut
from qttfem.geometry.given import number_nodes
from qttfem.geometry.mapping import PatchMap
from qttfem.geometry.plan import Plan
from qttfem.geometry.plane import Indices, Points
from qttfem.geometry.slits import nodes_apart
from qttfem.geometry.topology import Topology, connect, unreached
from qttfem.geometry.values import show


def patchwork(plan: Plan) -> tuple[Points, Points, Topology, Indices]:
    """Return the patches (q, 4, 2), their bulges (q, 4), their topology and their regions (q,)."""
    progress.note(f"cutting a domain of {len(plan.boundary + plan.inner):,} sides into patches")
    corners, bulges = cut(plan)
    limits.at_most(len(corners), limits.PATCHES, "patches", "simplify the domain")
    try:
        patches, topology = weld(corners, bulges)
        check_one_piece(topology)
    except InputError as error:
        raise InputError(
            f"the outline has a detail too fine to cut into patches; remove it ({error})"
        ) from None
    centres = np.array([each.position(*np.full(2, 0.5)) for each in map(PatchMap, patches, bulges)])
    if plan.slits:
        topology = connect(number_nodes(nodes_apart(patches, bulges, topology, plan.slits), patches))
        for apart in unreached(topology):
            raise InputError(
                f"the slits cut off the part of the domain around {show(centres[apart])}; "
                "solve each piece as a domain of its own"
            )
    return patches, bulges, topology, plan.region_of(as_complex(centres))
