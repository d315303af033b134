"""Seeded problems for coverage.py, each with a true energy that no QTT method had a part in."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import j1

from qttfem import Domain
from qttfem.tt.linalg import Array

MODES = np.arange(1.0, 1201)
SAFE_WIDTH = 0.02
"""The series resolves a peak of this width. A narrower one differs from it in closed form."""


@dataclass(frozen=True)
class Case:
    domain: Domain
    energy: float
    uncertainty: float


class Rectangle:
    """(0, a) × (0, 1), turned by a random angle and perhaps cut in two, with its sine series.

    If f̂ holds the integrals of f against sin(k·X)·sin(l·Y), the energy is (4/a)·Σ f̂²/(k² + l²).
    """

    def __init__(self, random: Generator, a: float | None = None) -> None:
        self.a = a or random.uniform(1, 2)
        self.k, self.l = np.pi * MODES[:, None] / self.a, np.pi * MODES
        angle = random.choice([0, random.uniform(0, np.pi)])
        cos, sin = float(np.cos(angle)), float(np.sin(angle))
        self.X, self.Y = f"({cos}*x + {sin}*y)", f"({cos}*y - {sin}*x)"
        low, high = random.uniform(0.35, 0.65, 2) * self.a
        whole = [[(0, 0), (self.a, 0), (self.a, 1), (0, 1)]]
        halves = [[(0, 0), (low, 0), (high, 1), (0, 1)], [(low, 0), (self.a, 0), (self.a, 1), (high, 1)]]
        self.patches = np.array(halves if random.random() < 0.3 else whole) @ np.array(
            [[cos, sin], [-sin, cos]]
        )

    def box(self, left: float, right: float, bottom: float, top: float) -> Array:
        """f̂ of the function that is 1 on a box."""
        across = (np.cos(self.k * left) - np.cos(self.k * right)) / self.k
        return across * (np.cos(self.l * bottom) - np.cos(self.l * top)) / self.l

    def point(self, x: float, y: float) -> Array:
        """f̂ of a unit mass at a point."""
        return np.sin(self.k * x) * np.sin(self.l * y)

    def case(self, source: str, integrals: Array, extra: float = 0.0) -> Case:
        terms = 4 / self.a * integrals**2 / (self.k**2 + self.l**2)
        half = len(MODES) // 2
        tail = terms.sum() - terms[:half, :half].sum()  # Seven times what the series leaves out.
        return Case(Domain.from_patches(self.patches, source=source), terms.sum() + extra, tail + 1e-14)


def waves(random: Generator) -> Case:
    """A constant, and a product of sines with up to three humps a side."""
    shape, (m, n), height = Rectangle(random), random.integers(1, 4, 2), random.uniform(-5, 5)
    integrals = shape.box(0, shape.a, 0, 1)
    integrals[m - 1, n - 1] += height * shape.a / 4
    return shape.case(f"1 + {height} * sin({m / shape.a}*pi*{shape.X}) * sin({n}*pi*{shape.Y})", integrals)


def manufactured(random: Generator) -> Case:
    """u = x·(1 − x)·y·(1 − y)·exp(p·x + q·y) on the unit square, with ∫|∇u|² by Gauss's rule."""
    rates = random.uniform(-4, 4, 2)
    nodes, weights = np.polynomial.legendre.leggauss(30)
    t, rate = (nodes + 1) / 2, rates[:, None]
    values = (t * (1 - t) * np.exp(rate * t)) ** 2 @ weights / 2
    slopes = ((1 - 2 * t + rate * t * (1 - t)) * np.exp(rate * t)) ** 2 @ weights / 2
    bend_x, bend_y = (
        f"(2 - 2*{r}*(1 - 2*{v}) - ({r})^2*{v}*(1 - {v}))" for v, r in zip("xy", rates, strict=True)
    )
    source = f"({bend_x}*y*(1 - y) + {bend_y}*x*(1 - x)) * exp({rates[0]}*x + {rates[1]}*y)"
    energy = float(values @ slopes[::-1])
    return Case(Domain.from_outline([(0, 0), (1, 0), (1, 1), (0, 1)], source=source), energy, 1e-14 * energy)


def polygon(random: Generator) -> Case:
    """Four to six corners, some of them re-entrant, with a plain source."""
    corners = random.integers(4, 7)
    angles = 2 * np.pi * (np.arange(corners) + random.uniform(-0.25, 0.25, corners)) / corners
    vertices = random.uniform(0.45, 1, (corners, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    return _by_ngsolve(
        Domain.from_outline(vertices, source=str(random.choice(["1", "2 + x*y", "cos(2*x) + y"])))
    )


def peak(random: Generator) -> Case:
    """A Gaussian of width 1e-5 to 0.04 and mass ±1e-5 to ±1, on a constant or on nothing."""
    shape, base = Rectangle(random), int(random.random() < 0.8)
    x, y = (shape.a / 2, 0.5) if random.random() < 0.2 else random.uniform(0.25, 0.75, 2) * (shape.a, 1)
    width, mass = (
        10 ** random.uniform(-5 if random.random() < 0.4 else -2.5, -1.4),
        10 ** random.uniform(-5, 0),
    )
    mass *= random.choice([1, -1])
    wide = max(width, SAFE_WIDTH)
    bump = shape.point(x, y) * np.exp(-(shape.k**2 + shape.l**2) * wide**2 / 4)
    # Narrowing a peak leaves u as it is away from it, and so changes only the energy of the peak's own place.
    extra = mass**2 * np.log(wide / width) / (2 * np.pi) + base * mass * (wide**2 - width**2) / 2
    distance = f"({shape.X} - {x})^2 + ({shape.Y} - {y})^2"
    source = f"{base} + {mass / (np.pi * width**2)} * exp(-({distance}) / {width**2})"
    return shape.case(source, base * shape.box(0, shape.a, 0, 1) + mass * bump, extra)


def ridge(random: Generator) -> Case:
    """A band of width 1e-5 to 0.1 right across the rectangle."""
    shape, width, mass = Rectangle(random), 10 ** random.uniform(-5, -1), 10 ** random.uniform(-4, -1)
    x = random.uniform(0.2, 0.8) * shape.a
    band = mass / width * shape.box(x - width / 2, x + width / 2, 0, 1)
    source = f"1 + where(abs({shape.X} - {x}) < {width / 2}, {mass / width}, 0)"
    return _with_slow_tail(shape.case(source, shape.box(0, shape.a, 0, 1) + band))


def step(random: Generator) -> Case:
    """A jump right across, often just beside a place where the levels would agree by symmetry."""
    shape, base, height = Rectangle(random), random.integers(2), 10 ** random.uniform(-3, 1)
    beside = random.choice([1 / 2, 1 / 3]) + 10 ** random.uniform(-4, -2)
    x = shape.a * random.choice([beside, random.uniform(0.1, 0.9)])
    source = f"{base} + {height} * (0.5 + 0.5*tanh(1e7*({x} - {shape.X})))"
    return shape.case(source, base * shape.box(0, shape.a, 0, 1) + height * shape.box(0, x, 0, 1))


def disc(random: Generator) -> Case:
    """A jump around a disc."""
    shape, base, height = Rectangle(random), random.integers(2), 10 ** random.uniform(-2, 2)
    (x, y), radius = random.uniform(0.35, 0.65, 2) * (shape.a, 1), random.uniform(0.02, 0.3)
    wave = np.hypot(shape.k, shape.l)
    inside = shape.point(x, y) * 2 * np.pi * radius * j1(wave * radius) / wave
    source = f"{base} + where(({shape.X} - {x})^2 + ({shape.Y} - {y})^2 < {radius**2}, {height}, 0)"
    return shape.case(source, base * shape.box(0, shape.a, 0, 1) + height * inside)


def kink(random: Generator) -> Case:
    """|X − x|, whose integral against sin(k·X) follows by parts."""
    shape = Rectangle(random)
    x, k = random.uniform(0.1, 0.9) * shape.a, shape.k
    across = (x - (shape.a - x) * np.cos(k * shape.a)) / k - 2 * np.sin(k * x) / k**2
    return shape.case(f"abs({shape.X} - {x})", across * (1 - np.cos(shape.l)) / shape.l)


def strip(random: Generator) -> Case:
    """A rectangle 10 to 100,000 times as long as it is wide, with f = 1."""
    shape, odd = Rectangle(random, 10 ** random.uniform(1, 5)), 2 * MODES - 1
    energy = shape.a / 12 - 16 / np.pi**5 * (np.tanh(odd * np.pi * shape.a / 2) / odd**5).sum()
    patches = shape.patches if shape.a < 100 else shape.patches[[0, -1, -1, 0], [0, 1, 2, 3]][None]
    return Case(Domain.from_patches(patches), energy, 1e-14 * shape.a * energy)


def sliver(random: Generator) -> Case:
    """A thin wedge, slanted bar, L, or square with an arm, 10 to 300 times as long as it is wide."""
    n, a = 10 ** random.uniform(1, 2.5), random.uniform(0.2, 3)
    outlines = [
        [(0, 0), (n, 0), (n, a), (0, 1)],
        [(0, 0), (n, 0), (n + a, 1), (a, 1)],
        [(0, 0), (n, 0), (n, 1), (a, 1), (a, n / 3), (0, n / 3)],
        [(0, 0), (n, 0), (n, 1), (2 + a, 1), (2 + a, 3), (0, 3)],
    ]
    return _by_ngsolve(Domain.from_outline(outlines[random.integers(4)]), size=1.5 / n**0.5)


def _with_slow_tail(case: Case) -> Case:
    """A band thinner than the shortest wave has terms like 1/k², whose tail is as large as its estimate."""
    return Case(case.domain, case.energy, 2 * case.uncertainty)


def _by_ngsolve(domain: Domain, size: float = 0.5) -> Case:
    from qttfem.solvers import ngsolve

    coarse, fine = (ngsolve.solve(domain, order=order, size=size)["energy"] for order in (6, 8))
    return Case(domain, fine, abs(fine - coarse))


FAMILIES: dict[Callable[[Generator], Case], tuple[str, int]] = {
    waves: ("smooth", 20),
    manufactured: ("smooth", 20),
    polygon: ("smooth", 16),
    peak: ("peaks", 54),
    ridge: ("peaks", 16),
    step: ("jumps", 30),
    disc: ("jumps", 14),
    kink: ("jumps", 10),
    strip: ("thin", 24),
    sliver: ("thin", 16),
}
"""Each family's kind, and how many of its problems are drawn."""
