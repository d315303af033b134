"""How much of a source lies in details that its values at the nodes do not represent.

Let r be the source less the bicubic through the 4 × 4 nodes around a cell. Where the source is smooth on the
scale of the grid, r is far below the nodes' second differences, and extrapolation accounts for it. Any other
cell is *rough*: it holds a jump, a kink or a peak. A rough cell is *narrow* if the detail in it is thinner
than the cell, so that the nodes either miss it or take it for as wide as a cell.
"""

from dataclasses import dataclass

import numpy as np

from qttfem.fem.nodal.search import WEIGHTS, Boxes, GridSource
from qttfem.tt.linalg import Array

ROUGH = 0.03
"""Of the second differences. A sine passes this at about five nodes a period."""
HIDDEN = 2.0
"""Of the second differences. A jump gives at most 1, so that a larger r is a detail that no node saw."""
PEAKED = 0.75
"""A crest that falls this share as far in one step as in two is narrow. A parabola gives ¼, a kink ½."""
WIDEST_STEP = 1 / 15
"""Of a patch's side. On coarser grids a crest is still judged by this step: any source is coarse there."""
BARELY = 0.03
"""A detail that fills less than this share of a box is not yet measured by its samples."""
NEGLIGIBLE = 1e-13
"""Of the source's size times the patch's area."""
SMALLEST_BOX = 2.0**-36
"""Of a patch's side."""

_TO_MONOMIALS = np.linalg.inv(np.vander(np.arange(4.0)))


@dataclass(frozen=True)
class Roughness:
    """The rough cells that were found, with one row for each."""

    places: Array
    """(n, 2): the indices of its roughest point."""
    masses: Array
    """(n,): ∫|r| over the cell and those that it stands for."""
    narrow: np.ndarray


def roughness(source: GridSource) -> Roughness:
    """Integrate |r| over the suspect cells, quartering them until their samples can be trusted."""
    boxes, negligible = source.suspect_cells(), 0.0
    pieces = [(np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0), np.zeros(0))]
    while len(boxes.origins):
        if boxes.size > source.largest_trusted_box:
            boxes = boxes.quartered(source.cells)
            continue
        samples = source(*boxes.points(source.cells))
        doubt, share = _doubt(samples, source.excess(boxes, samples)), boxes.size / source.cells
        negligible = negligible or NEGLIGIBLE * float(np.abs(samples).mean())
        hiding = (doubt * share**2 > negligible) & (share > SMALLEST_BOX)
        seen = Boxes(boxes.origins[~hiding], boxes.size, boxes.weights[~hiding])
        if len(seen.origins):
            pieces.append(_rough_pieces(source, seen, samples[~hiding]))
        boxes = boxes.thinned(doubt * hiding).quartered(source.cells)
    return _by_cell(*map(np.concatenate, zip(*pieces, strict=True)))


def _by_cell(cells: Array, places: Array, masses: Array, heights: Array) -> Roughness:
    """Gather the pieces of each cell. The one with the tallest narrow detail gives the place."""
    order = np.argsort(-heights, kind="stable")
    _, first, cell = np.unique(cells[order], axis=0, return_index=True, return_inverse=True)
    return Roughness(places[order][first], np.bincount(cell, masses[order]), heights[order][first] > 0)


def _doubt(samples: Array, excess: Array) -> Array:
    """The height of what each box's samples may miss or have barely touched. Zero if they can be trusted."""
    spread = np.ptp(samples, axis=(1, 2))
    usual = WEIGHTS @ np.abs(samples - np.median(samples, axis=(1, 2), keepdims=True)) @ WEIGHTS
    return np.where(excess > spread, excess, np.where(usual < BARELY * spread, spread, 0.0))


def _rough_pieces(source: GridSource, boxes: Boxes, samples: Array) -> tuple[Array, Array, Array, Array]:
    """For each rough box: its cell, its roughest point, ∫|r|, and the height of r where it is narrow."""
    i, j = boxes.points(source.cells)
    first = np.clip(np.floor(boxes.origins) - 1, 0, source.cells - 3)[..., None, None]
    nodes = source(first[:, 0] + np.arange(4)[:, None], first[:, 1] + np.arange(4))
    bicubic = _cubics((i - first[:, 0])[:, :, 0]) @ nodes @ _cubics((j - first[:, 1])[:, 0]).swapaxes(1, 2)
    rest = np.abs(samples - bicubic)
    bend = np.max([np.abs(np.diff(nodes, 2, axis)).max(axis=(1, 2)) for axis in (1, 2)], axis=0)
    largest = rest.max(axis=(1, 2))
    rough = largest > ROUGH * bend + 1e-12 * np.abs(nodes).max(axis=(1, 2))

    i, j, samples = (part[rough] for part in np.broadcast_arrays(i, j, samples))
    determinant = source.patch.inverse_jacobian(i / source.cells, j / source.cells)[1]
    masses = WEIGHTS @ (rest[rough] * determinant) @ WEIGHTS * (boxes.size / source.cells) ** 2
    crest = _crests(source, i, j, samples)
    narrow = (largest > HIDDEN * bend)[rough] | (crest.max(axis=(1, 2)) > largest[rough] / 4)
    top = np.arange(len(i)), *np.divmod((crest + rest[rough]).reshape(-1, 36).argmax(axis=1), 6)
    places = np.column_stack([i[top], j[top]])
    return np.floor(boxes.origins[rough]), places, masses * boxes.weights[rough], narrow * largest[rough]


def _cubics(positions: Array) -> Array:
    """The Lagrange polynomials of the nodes 0 to 3, along a new last axis."""
    return positions[..., None] ** np.arange(3, -1, -1) @ _TO_MONOMIALS


def _crests(source: GridSource, i: Array, j: Array, values: Array) -> Array:
    """How far each value stands out from both its neighbours a step away, on a narrow crest or trough.

    The source is mirrored in the patch's sides, so that a peak on a side or at a corner counts too.
    """

    def mirrored(index: Array) -> Array:
        return source.cells - np.abs(source.cells - np.abs(index))

    steps = min(1.0, WIDEST_STEP * source.cells) * np.array([-1, 1, -2, 2])[:, None, None, None]
    heights = np.zeros_like(values)
    for around in (source(mirrored(i + steps), j), source(i, mirrored(j + steps))):
        falls = values - around
        near, far = np.abs(falls[0] + falls[1]), np.abs(falls[2] + falls[3])
        peaked = (np.sign(falls[0]) == np.sign(falls[1])) & (near > PEAKED * far)
        heights = np.maximum(heights, peaked * np.abs(falls[:2]).min(axis=0))
    return heights
