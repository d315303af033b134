"""Problems whose energy is known in closed form. They are recognised by what they are, never by name."""

import re

import numpy as np

from qttfem.problem.built_in import built_in
from qttfem.problem.domain import Domain

_PERIODIC = re.compile(r"exp\(sin\((2\*pi\*[1-9]\d*|2\^[1-9]\d*\*pi)\*x\)\*sin\(\1\*y\)\)")


def closed_form(domain: Domain) -> tuple[float, str] | None:
    """The energy of the problem and where it comes from, or None if it is not one of these."""
    if same_problem(domain, built_in("square")):
        odd = np.arange(19_999, 0, -2.0)
        series = np.sum(np.tanh(odd * np.pi / 2) / odd**5)
        return float(1 / 12 - 16 / np.pi**5 * series), "the Fourier series of the square"
    coefficient = domain.materials[0].coefficient[0].text
    if _PERIODIC.fullmatch(coefficient.replace(" ", "")) and same_problem(domain, _cell(coefficient)):
        return -1.0, "Keller's duality"
    return None


def _cell(coefficient: str) -> Domain:
    """The unit square with a unit drop of u from right to left, and no flux through the other sides.

    A quarter turn takes a = exp(sin 2πkx · sin 2πky) to 1/a, so by Keller's duality ∫a|∇u|² = 1 for every
    whole k. Only the boundary values drive u, so the energy is the negative of that.
    """
    return Domain.from_dict(
        {
            "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]],
            "coefficient": coefficient,
            "source": 0,
            "conditions": [{"where": "x == 0 or x == 1", "value": "x"}, {"flux": 0}],
        }
    )


def same_problem(one: Domain, other: Domain) -> bool:
    """Whether the two have the same patches and the same data, whatever their names."""
    return one.to_dict() | {"name": ""} == other.to_dict() | {"name": ""}
