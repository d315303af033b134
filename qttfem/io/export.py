"""Writing a solution or a picture to the file type that a suffix names."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.io.sampled import Sampled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURES = (".png", ".pdf")
SUFFIXES = (*PICTURES, ".vtu", ".npz")
RESOLUTION = 129
CURVED_RESOLUTION = 33
MAX_POINTS = 20_000_000


def check_target(path: str | os.PathLike[str], suffixes: Collection[str] = SUFFIXES) -> Path:
    """Refuse a path that cannot be written, before any long work is spent on it."""
    target = Path(path)
    if target.suffix.lower() not in suffixes:
        raise InputError(f"{target}: the name must end in one of {', '.join(suffixes)}")
    if not target.parent.is_dir():
        raise InputError(f"{target}: the folder {target.parent} does not exist. Create it first")
    if target.is_dir() or not os.access(target.parent, os.W_OK):
        raise InputError(f"{target}: cannot be written. Choose another name or folder")
    return target


def check_resolution(resolution: int, patches: int) -> None:
    if resolution < 2 or patches * resolution**2 > MAX_POINTS:
        most = int((MAX_POINTS / patches) ** 0.5)
        raise InputError(f"the resolution must be from 2 to {most} points a patch side, not {resolution}")


def export(solution: Sampled, path: str | os.PathLike[str], resolution: int | None = None) -> None:
    """Write .vtu, .png or .pdf. `resolution` is a .vtu's number of points along a patch side."""
    if check_target(path).suffix.lower() in PICTURES:
        from qttfem.io.drawing import draw_solution

        write_picture(lambda ax: draw_solution(solution, ax), path)
        return
    with writing(path) as partial:
        _write_mesh(solution, partial, _default_resolution(solution) if resolution is None else resolution)


def _default_resolution(solution: Sampled) -> int:
    """The grid's own nodes, up to `RESOLUTION` of them, and on a coarse grid enough to follow the arcs."""
    nodes = 2**solution.d + (solution.method == "multilevel")
    if solution.domain.bulges.any():
        nodes = max(nodes, CURVED_RESOLUTION)
    return min(nodes, RESOLUTION, int((MAX_POINTS / len(solution.domain.patches)) ** 0.5))


def write_picture(draw: Callable[[Axes], object], path: str | os.PathLike[str]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 5), layout="compressed")
    draw(figure.add_subplot())
    with writing(path) as partial:
        figure.savefig(partial, dpi=200, bbox_inches="tight")


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[Path]:
    try:
        with atomic(path) as partial:
            yield partial
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def _write_mesh(solution: Sampled, path: Path, n: int) -> None:
    import meshio

    check_resolution(n, len(solution.domain.patches))
    points, values = solution.sample(n)
    node = np.arange(values.size).reshape(values.shape)
    quads = np.stack([node[:, :-1, :-1], node[:, 1:, :-1], node[:, 1:, 1:], node[:, :-1, 1:]], axis=-1)
    meshio.Mesh(
        np.pad(points.reshape(-1, 2), [(0, 0), (0, 1)]),
        [("quad", quads.reshape(-1, 4))],
        point_data={"u": values.ravel()},
        cell_data={"patch": [np.repeat(np.arange(len(solution.domain.patches)), (n - 1) ** 2)]},
    ).write(path, file_format="vtu")
