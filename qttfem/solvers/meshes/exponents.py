"""How singular the solution can be at each vertex, from the angles, materials and conditions that meet there.

Near a vertex u behaves like r^λ. In a sector with a constant tensor a, the change of variables z = a^(−1/2)·x
gives Laplace's equation with the scalar coefficient k = √det a. If the sector then spans the angle ω, and its
second ray is stretched ρ times as much as its first, then u and the flux through a ray go across it by

    T(λ) = ρ^λ · [[cos λω, sin(λω)/k], [−k·sin λω, cos λω]].

λ is the least positive number at which the product of these matrices fits the conditions on the two boundary
rays or, around an inner vertex, has the eigenvalue 1.
"""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qttfem.solvers.meshes.arcs import as_complex, half_angle

if TYPE_CHECKING:
    from qttfem.geometry.topology import Side
    from qttfem.problem.domain import Domain

SMOOTHEST = 4.0
"""Larger exponents count as this one."""
_TRIALS = np.geomspace(1e-3, SMOOTHEST, 800)


class _Sector(NamedTuple):
    angle: float
    stretch: float
    conductivity: float


def exponents(problem: Domain, vertices: set[int]) -> dict[int, float]:
    """λ at each of the `vertices`, numbered as in `problem.topology.vertex`."""
    corners = as_complex(problem.patches)
    chords, bend = np.roll(corners, -1, axis=1) - corners, np.exp(1j * half_angle(problem.bulges))
    leaving, returning = chords / bend, -np.roll(chords * bend, 1, axis=1)
    inside = corners + 1e-9 * (leaving + returning)
    found = {}
    for vertex, fan in _fans(problem, vertices).items():
        sectors = [_sector(leaving[c], returning[c], _tensor(problem, c[0], inside[c])) for c in fan]
        rays = fan[0], (fan[-1][0], (fan[-1][1] - 1) % 4)
        held = [problem.conditions[ray].value is not None for ray in rays if ray in problem.conditions]
        found[vertex] = _least_exponent(sectors, held)
    return found


def _fans(problem: Domain, vertices: set[int]) -> dict[int, list[Side]]:
    """The patch corners around each vertex, counter-clockwise, starting at the boundary if it is there."""
    neighbour = problem.topology.neighbour
    first: dict[int, Side] = {}
    for m, numbers in enumerate(problem.topology.vertex.tolist()):
        for s, vertex in enumerate(numbers):
            if vertex in vertices and (vertex not in first or (m, s) not in neighbour):
                first[vertex] = m, s
    fans = {vertex: [corner] for vertex, corner in first.items()}
    for fan in fans.values():
        while (corner := neighbour.get((fan[-1][0], (fan[-1][1] - 1) % 4), fan[0])) != fan[0]:
            fan.append(corner)
    return fans


def _tensor(problem: Domain, patch: int, point: complex) -> list[float]:
    return [
        float(entry(point.real, point.imag)) if entry.constant is None else entry.constant
        for entry in problem.materials[patch].coefficient
    ]


def _sector(first: complex, second: complex, tensor: list[float]) -> _Sector:
    a11, a12, a22 = tensor
    conductivity = math.sqrt(a11 * a22 - a12**2)

    def transformed(ray: complex) -> complex:
        return complex(a22 * ray.real - a12 * ray.imag, conductivity * ray.imag) / abs(ray)

    stretch, angle = cmath.polar(transformed(second) / transformed(first))
    return _Sector(angle % math.tau, stretch, conductivity)


def _least_exponent(sectors: list[_Sector], held: list[bool]) -> float:
    """`held` says of the first and the last ray whether u is given there. It is empty at an inner vertex."""
    if all(math.isclose(sector.conductivity, sectors[0].conductivity, rel_tol=1e-6) for sector in sectors):
        angle = sum(sector.angle for sector in sectors)
        if held:
            return min(math.pi / angle / (1 if held[0] == held[1] else 2), SMOOTHEST)
    across = np.eye(2)
    for angle, stretch, k in sectors:
        cos, sin = np.cos(_TRIALS * angle), np.sin(_TRIALS * angle)
        across = np.moveaxis(stretch**_TRIALS * np.array([[cos, sin / k], [-k * sin, cos]]), -1, 0) @ across
    if held:  # Start from the quantity that is free on the first ray; the given one must vanish on the last.
        misfit = np.abs(across[:, int(not held[1]), int(held[0])])
    else:
        misfit = np.abs(np.linalg.det(across - np.eye(2)))
    dips = (misfit[1:-1] < misfit[:-2]) & (misfit[1:-1] <= misfit[2:])
    return float(min(_TRIALS[1:-1][dips], default=SMOOTHEST))
