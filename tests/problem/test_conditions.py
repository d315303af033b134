"""Which side takes which condition, and what is said of the boundary data."""

import numpy as np
import pytest
from geometry.shapes import rectangle

from qttfem.errors import InputError
from qttfem.problem.domain import Domain
from qttfem.progress import Notice

SQUARE = [rectangle(0, 0, 1, 1)]
PAIR = [rectangle(-1, 0, 0, 1), rectangle(0, 0, 1, 1)]


def matched(patches, where):
    domain = Domain.from_patches(patches, conditions=[{"where": where, "flux": 1}])
    return {side for side, condition in domain.conditions.items() if condition.flux}


@pytest.mark.parametrize(
    ("where", "sides"),
    [
        ("y == 0 and x < 0", {(0, 0)}),
        ("y == 0 and x <= 0", {(0, 0)}),
        ("x > 0 and y < 1", {(1, 0), (1, 1)}),
        ("not y > 0", {(0, 0), (1, 0)}),
        ("x == 0.5 or x == 1", {(1, 1)}),
        ("abs(x) == 1", {(0, 3), (1, 1)}),
        ("y < 1e-14", {(0, 0), (1, 0)}),
        ("abs(y) < 3e-16", {(0, 0), (1, 0)}),
        ("x[0] > 1 - 1e-12", {(1, 1)}),
        ("sin(pi * x) == 0", {(0, 3), (1, 1)}),
        (lambda x, y: np.isclose(y, 1) & (x > 0), {(1, 2)}),
    ],
)
@pytest.mark.parametrize("error", [0, 1e-16, -1e-16])
def test_where_is_judged_on_the_open_side_allowing_for_round_off(where, sides, error):
    assert matched(np.array(PAIR) + error, where) == sides


def test_where_allows_for_a_mesh_generator_and_for_slanted_sides():
    assert matched(np.array(PAIR) + 1.3e-12, "y == 0 and x < 0") == {(0, 0)}
    assert matched([[(0, 0), (0.7, 0), (0.35, 0.15), (0, 0.1)]], "x / 0.7 + y / 0.3 == 1") == {(0, 1)}
    assert matched([rectangle(5e6, 4e6, 5e6 + 0.3, 4e6 + 1)], "x - 5e6 == 0.3") == {(0, 1)}


def test_the_first_that_holds_wins_and_one_without_where_takes_the_rest():
    conditions = [
        {"transfer": 7},
        {"where": "y == 0", "value": 1},
        {"where": "x < 0.3 and y == 0 or x == 1", "flux": 2},
    ]
    found = Domain.from_patches(SQUARE, conditions=conditions).conditions
    data = [[part and part.constant for part in vars(found[0, s]).values()] for s in range(4)]
    assert data == [[1, None, None], [None, 2, 0], [None, 0, 7], [None, 0, 7]]


def test_groups_name_the_sides_as_they_were_listed():
    clockwise = [[(0, 0), (0, 1), (1, 1), (1, 0)]]
    domain = Domain.from_patches(
        clockwise, groups={"left": {"sides": [[0, 0]]}}, conditions={"group": "left", "flux": 1}
    )
    [(m, s)] = [side for side, condition in domain.conditions.items() if condition.flux]
    assert domain.patches[m, [s, (s + 1) % 4], 0].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ([{"where": "x == 2", "value": 1}], "where of condition 1 'x == 2' matches no side"),
        ([{"where": "x == 0.5", "value": 1}], "matches no side"),
        ([{"where": "y == 0 and x < 0.5", "value": 1}], r"changes within the side from \(0, 0\) to \(1, 0\)"),
        ([{"where": "y == 0 and abs(x - 0.3) > 1e-5", "value": 1}], "changes within"),
        ([{"where": "x == 0 or abs(x - 0.3) < 1e-5", "value": 1}], "changes within"),
        ([{"where": "x - 1", "value": 1}], "compares nothing"),
        ([{"value": 1, "flux": 0}], "not both"),
        ([{"where": "x == 0"}], "give a `value`"),
        ([{"value": 1}, {"flux": 0}], "both take the rest"),
        ([{"dirichlet": 1}], "did you mean `value`"),
        ([{"value": "max(x", "y)": None}], "needs quotes"),
        ([{"group": "inlet", "value": 1}], "no group 'inlet'"),
        ([{"transfer": -1}], "transfer of condition 1 '-1' is negative"),
        ([{"transfer": "1 - 2*exp(-1e12*(x - 0.3)^2)"}], r"is negative: .* at \(0\.(3|2999)"),
        ([{"value": "1 / (x - 0.3)"}], "value of condition 1 .* is not finite"),
        ([{"flux": 0}], "do not balance.* ∫f = 1 and ∫flux = 0"),
        ([{"flux": -0.2500001}], "do not balance"),
    ],
)
def test_refused(conditions, message):
    with pytest.raises(InputError, match=message):
        Domain.from_patches(SQUARE, conditions=conditions)


@pytest.mark.parametrize(
    ("source", "flux"),
    [
        (1, -0.25),
        ("cos(pi*x)", 0),
        ("where(x < 0.3, 7, -3)", 0),
        ("where(hypot(x - 0.3, y - 0.6) < 0.1, 400/pi, 0)", -1),
        ("exp(-1e10*((x - 0.3)^2 + (y - 0.6)^2)) * 1e10/pi - 1", 0),
        (lambda x, y: x - y, 0),
    ],
)
@pytest.mark.filterwarnings("error")
def test_balanced_fluxes_leave_the_level_free(source, flux):
    assert Domain.from_patches(SQUARE, source, conditions={"flux": flux}).floating


def test_a_balance_that_cannot_be_checked_is_said_to_be_so():
    with pytest.warns(Notice, match="too fast"):
        assert Domain.from_patches(SQUARE, "sin(2^21*pi*x)", conditions={"flux": 0}).floating


def test_a_peak_between_the_samples_upsets_the_balance():
    with pytest.raises(InputError, match=r"∫f = 3\.14159"):
        Domain.from_patches(SQUARE, "1e10*exp(-1e10*((x - 0.3)^2 + (y - 0.6)^2))", conditions={"flux": 0})


@pytest.mark.parametrize(
    "keys", [{"reaction": "x > 0.9999"}, {"conditions": {"transfer": "x"}}, {"conditions": []}]
)
def test_anything_else_fixes_the_level(keys):
    assert not Domain.from_patches(SQUARE, **{"conditions": {"flux": 0}} | keys).floating


@pytest.mark.parametrize(
    ("conditions", "x"),
    [
        ([{"where": "y == 0 and x > 0", "value": "1 - x"}], 0),
        ([{"where": "x == 1", "value": 1e-20}], 1),
        ([{"value": "sign(x)"}], 0),
        ([{"value": "y + where(x < 0.3, 0, 0.01)"}], 0.3),
        ([{"where": "y == 1", "value": "0.3 < x < 0.300000003"}], 0.3),
        ([{"value": lambda x, y: x > 0.3}], 0.3),
        ([{"where": "y == 1", "value": "sin(pi * x)"}], None),
        ([{"value": "tanh(1e7 * (x - 0.3)) + abs(x)^0.1"}], None),
        ([{"value": "sin(2^24 * pi * x)"}], None),
        ([{"value": "where(x < 0.3, x, 0.6 - x) + exp(-1e5 * (x - 1)^2)"}], None),
        ([{"where": "abs(x) == 1", "value": "x"}, {"flux": 0}], None),
    ],
)
def test_jumps_are_told_from_steep_values(conditions, x):
    jump = Domain.from_patches(PAIR, conditions=conditions).jump
    assert jump is None if x is None else jump[0] == pytest.approx(x, abs=1e-8)


@pytest.mark.parametrize("start", range(3))
def test_only_points_at_which_the_condition_changes_are_kept(start):
    points = [(0.1, 0), (0.3, 0), (0.3, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    conditions = [{"where": "y == 0 and x > 0.3", "flux": 1}]
    domain = Domain.from_outline(iter(points[start:] + points[:start]), conditions=conditions)
    corners = domain.rings[0].tolist()
    assert [0.3, 0] in corners
    assert [0.1, 0] not in corners


def test_arcs_take_conditions_and_their_own_normals():
    half = [(1, 0), {"through": (0.8, 0.6)}, (0.6, 0.8), {"through": (0, 1)}, (-1, 0)]
    conditions = {"where": "x^2 + y^2 == 1 and x > 0.6", "flux": "exact"}
    domain = Domain.from_outline(half, exact="x^2 + 3*y^2", conditions=conditions)
    sides = [(side, condition.flux) for side, condition in domain.conditions.items() if condition.flux]
    turn = sum(4 * np.arctan(domain.bulges[side]) for side, _ in sides)
    assert turn == pytest.approx(np.arccos(0.6))
    assert all(flux(0.8, 0.6) == pytest.approx(2 * (0.64 + 3 * 0.36)) for _, flux in sides)


def test_each_face_of_a_slit_takes_its_own_limit_of_the_exact_solution():
    exact = "sqrt(hypot(x, y)) * cos(mod(atan2(y, x), 2*pi) / 2)"
    domain = Domain.from_outline(rectangle(-1, -1, 1, 1), slits=[[(0, 0), (1, 0)]], exact=exact)
    faces = {
        np.sign(domain.patches[m, :, 1].mean()): condition.value(0.25, 0)
        for (m, s), condition in domain.conditions.items()
        if not domain.patches[m, [s, (s + 1) % 4], 1].any()
    }
    assert faces == {1: 0.5, -1: -0.5}
    assert (domain.jump, domain.beyond_poisson) == (None, "a slit")


def test_a_condition_that_earlier_ones_hide_is_named():
    conditions = [{"where": "x <= 0", "value": 0}, {"where": "x == -1", "value": 1}]
    with pytest.warns(Notice, match="every side of condition 2"):
        Domain.from_patches(PAIR, conditions=conditions)
