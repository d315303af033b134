"""Opening the slits of a mesh that was generated with them closed."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def find_sides(triangles: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """For directed edges (k, 2), the side 3·t + s of the triangle t on their left, or −1 if there is none.

    The triangles (m, 3) are counter-clockwise, and side s runs from corner s to corner s + 1.
    """
    count = np.int64(triangles.max() + 1)
    keys = (triangles * count + np.roll(triangles, -1, axis=1)).ravel()
    wanted = edges[:, 0] * count + edges[:, 1]
    order = np.argsort(keys)
    sides = order[np.searchsorted(keys[order], wanted) % len(keys)]
    return np.where(keys[sides] == wanted, sides, -1)


def following(corners: np.ndarray) -> np.ndarray:
    """The corner after each corner 3·t + s of its triangle."""
    return corners - corners % 3 + (corners + 1) % 3


def joined_sides(triangles: np.ndarray, walls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of sides along which two triangles meet, but for the sides `walls`."""
    sides = np.setdiff1d(np.arange(triangles.size), walls)
    vertex = triangles.ravel()
    across = find_sides(triangles, np.column_stack([vertex[following(sides)], vertex[sides]]))
    return sides[across >= 0], across[across >= 0]


def components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The connected component (count,) of each node of the graph with edges from `first` to `second`."""
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def cut_open(triangles: np.ndarray, walls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Double the vertices along the sides `walls`, so that nothing is joined across them.

    Return the new triangles, and the old vertex that each added one copies. Old vertices keep their numbers.
    """
    sides, across = joined_sides(triangles, walls)
    fan = components(triangles.size, sides, following(across))
    vertex = np.empty(fan.max() + 1, dtype=triangles.dtype)
    vertex[fan] = triangles.ravel()
    repeated = np.setdiff1d(np.arange(len(vertex)), np.unique(vertex, return_index=True)[1])
    copied = vertex[repeated]
    vertex[repeated] = triangles.max() + 1 + np.arange(len(repeated))
    return vertex[fan].reshape(-1, 3), copied
