"""Problems whose energies are known, for the tests of the finite element rivals."""

from functools import cache
from math import pi, sin, tan

from qttfem.problem.domain import Domain
from qttfem.problem.operations import FUNCTIONS

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
QUADRANTS = [[(x + i, y + j) for x, y in SQUARE] for i, j in ((0, 0), (-1, 0), (-1, -1), (0, -1))]
SQUARE_ENERGY = 0.0351442537388
BULGE = tan(pi / 16)
THETA = "mod(atan2(y, x), 2*pi)"

ONE = (
    "(asin(sin(x)) + acos(cos(x)) + atan(tan(x)) + log(exp(x)) + sqrt(x^2) + abs(-x) - 6*x)"
    " + (sinh(y)/cosh(y) - tanh(y)) + (atan2(y, 2) - atan(y/2)) + (2^x - exp(x*log(2)))"
    " + (max(x, y) - min(x, y) - abs(x - y)) + (log10(10^y) - y) + (hypot(3*x, 4*x) - 5*x)"
    " + (floor(3*x - 2) + mod(3*x - 2, 1) - 3*x + 2) + mod(2*floor(4*y), 2) + ((x - 2)^3 + (2 - x)^3)"
    " + where(x < 2 and not y >= 2, 0, 7) + sign(x + 1)/(1 + x) + x/(1 + x)"
)
assert all(f"{name}(" in ONE for name in FUNCTIONS)


def _half_disc():
    """Each quarter is one straight patch and two curved ones."""
    s = sin(pi / 4)
    right = [[(0, 0), (0.5, 0), (0.4, 0.4), (0, 0.5)], [(0.5, 0), (1, 0), (s, s), (0.4, 0.4)]]
    right.append([(0.4, 0.4), (s, s), (0, 1), (0, 0.5)])
    patches = right + [[(-y, x) for x, y in patch] for patch in right]
    return Domain.from_patches(patches, bulges=[[0, 0, 0, 0], [0, BULGE, 0, 0], [0, BULGE, 0, 0]] * 2)


def _crack(**keys):
    nodes = [[0, 1, 2, 3], [4, 0, 3, 5], [6, 7, 0, 4], [7, 8, 9, 0]]
    return Domain.from_patches(QUADRANTS, nodes=nodes, **keys)


def _chequerboard():
    """Dykhne's duality gives the conductance √(1·9), and the centre is singular."""
    regions = [{"vertices": QUADRANTS[n], "coefficient": 9} for n in (0, 2)]
    conditions = [{"where": "abs(x) == 1", "value": "x/2"}, {"flux": 0}]
    return Domain.from_patches(QUADRANTS, 0, regions=regions, conditions=conditions)


def _motz():
    conditions = [{"where": "y == 0 and x < 0", "value": 0}, {"where": "x == 1", "value": 500}, {"flux": 0}]
    return Domain.from_patches(QUADRANTS[:2], 0, conditions=conditions)


def _everything():
    """A tensor, a reaction and each kind of condition, worked out by hand for u = x + y²."""
    conditions = [
        {"where": "x == 0", "value": "y^2"},
        {"where": "x == 1", "transfer": 3, "flux": "5 + y + 3*y^2"},
        {"where": "y == 1", "flux": "2.5 + 2*x"},
        {"flux": -0.5},
    ]
    keys = {"coefficient": [[2, 0.5], [0.5, "1 + x"]], "reaction": 4, "conditions": conditions}
    return Domain.from_patches([SQUARE], "2*x + 4*y^2 - 2", **keys)


def _microstructure():
    conditions = [{"where": "x == 0 or x == 1", "value": "x"}, {"flux": 0}]
    return Domain.from_patches(
        [SQUARE], 0, coefficient="exp(sin(8*pi*x) * sin(8*pi*y))", conditions=conditions
    )


_PROBLEMS = {
    "lshape": (lambda: Domain.from_patches(QUADRANTS[:3]), 0.2140758026865),
    "half disc": (_half_disc, pi / 8 - 1 / pi),
    "crack": (_crack, 0.32441468654),
    "slit disc": (
        lambda: Domain.from_dict({"vertices": {"centre": [0, 0], "radius": 1}, "slits": [[[0, 0], [1, 0]]]}),
        pi / 4 - 16 / (9 * pi),
    ),
    "crack with values": (lambda: _crack(exact=f"sqrt(hypot(x, y)) * sin({THETA}/2)"), -1.76274717403909),
    "chequerboard": (_chequerboard, -3),
    "motz": (_motz, -170158.543264978),
    # ∫a∇u·∇u = 5, ∫cu² = 52/15, ∫3u² = 28/5 on x = 1, and ∫(a∇u·n)u = −11/12 on x = 0.
    "everything": (_everything, 5 + 52 / 15 + 28 / 5 + 2 * 11 / 12),
    "floating": (
        lambda: Domain.from_patches([SQUARE], "2*pi^2 * cos(pi*x) * cos(pi*y)", conditions=[{"flux": 0}]),
        pi**2 / 2,
    ),
    "every function": (lambda: Domain.from_patches([SQUARE], ONE), SQUARE_ENERGY),
    "on a map": (
        lambda: Domain.from_patches(
            [[(x + 5e6 + 0.5, y) for x, y in SQUARE]], "2*pi^2 * cos(pi*x) * sin(pi*y)"
        ),
        pi**2 / 2,
    ),
    "two layers": (  # In series, with the interface given only by the formula.
        lambda: Domain.from_patches(
            [SQUARE],
            0,
            coefficient="where(x < 0.3, 1, 5)",
            conditions=[{"where": "x == 0 or x == 1", "value": "x"}, {"flux": 0}],
        ),
        -1 / (0.3 + 0.7 / 5),
    ),
    "peak": (lambda: Domain.from_patches([SQUARE], exact="exp(-1e5*((x - 0.51)^2 + (y - 0.117)^2))"), pi),
    "singular side": (lambda: Domain.from_patches([SQUARE], exact="x^0.6"), 2 * 1.2 - 1.8),
    "microstructure": (_microstructure, -1),
}


@cache
def known(name):
    """The problem and its energy."""
    make, energy = _PROBLEMS[name]
    return make(), energy
