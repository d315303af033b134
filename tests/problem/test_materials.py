"""Coefficients, reactions and regions."""

import numpy as np
import pytest
from geometry.shapes import rectangle

from qttfem.errors import InputError
from qttfem.problem import intervals
from qttfem.problem.domain import Domain

SQUARE = [rectangle(0, 0, 1, 1)]
ROW = [rectangle(i, 0, i + 1, 1) for i in range(3)]
GROUPS = {"ends": {"patches": [0, 2]}, "last": {"patches": [2]}, "wall": {"sides": [[0, 3]]}}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"coefficient": 0}, "coefficient '0' is not positive definite"),
        ({"coefficient": "x"}, r"not positive definite: it is 0 at \(0, 0\)"),
        ({"coefficient": "(x - 0.3)^2 + (y - 0.7)^2"}, r"not positive definite: it is 0 at \(0.3, 0.7\)"),
        ({"coefficient": "1 - 2*exp(-1e14*((x - 0.3)^2 + (y - 0.7)^2))"}, "not positive definite"),
        ({"coefficient": "1 + 1.001 * sin(2^25*pi*x) * sin(2^25*pi*y)"}, "not positive definite"),
        ({"coefficient": "abs(x - 0.3)^0.5"}, "not positive definite"),
        ({"coefficient": "1 + sin(1e6 * x)"}, "not positive definite"),
        ({"coefficient": lambda x, y: x - 0.01}, "not positive definite"),
        ({"coefficient": [[1, 2], [2, 1]]}, r"it is \[\[1, 2\], \[2, 1\]\]"),
        ({"coefficient": [[0.1, 0.3], [0.3, 0.9]]}, "not positive definite"),
        ({"coefficient": [[-1, 0], [0, -1]]}, "not positive definite"),
        ({"coefficient": [[1, "2*exp(-1e12*(x - 0.3)^2)"], ["2*exp(-1e12*(x - 0.3)^2)", 1]]}, "a11·a22"),
        ({"coefficient": [[1, "x/2"], ["y/2", 1]]}, "not symmetric"),
        ({"coefficient": [1, 2]}, r"\[\[a11, a12\], \[a12, a22\]\]"),
        ({"coefficient": 1e31}, "over 1e"),
        ({"coefficient": 1e-31}, "under 1e"),
        ({"reaction": -1e-30}, "reaction .* is negative"),
        ({"reaction": "abs(x - 0.3) - 1e-9"}, "is negative"),
        ({"regions": [{"coefficient": 2}]}, "region 1: give its place"),
        ({"regions": [{"group": "a", "coeficient": 2}]}, "did you mean `coefficient`"),
    ],
)
def test_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Domain.from_patches(SQUARE, **keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"coefficient": "x*x - x + 0.25001"},
        {"coefficient": "x*x - 2*x*y + y*y + 1e-12"},
        {"coefficient": "where(x > 0.3, 1 + sin(x - 0.3) / (x - 0.3), 1)"},
        {"coefficient": "exp(40*x) * where(y < 0.5, 1e-12, 1)"},
        {"coefficient": np.array([[2, 1], [1, 1]])},
        {"coefficient": [["1 + x^2", "x*y"], ["y*x", lambda x, y: 1 + y**2]]},
        {"reaction": "sin(pi*x) * sin(2*pi*y + pi)^2 + sin(pi*(2 + x))"},
    ],
)
def test_accepted(keys):
    assert Domain.from_patches(SQUARE, **keys).beyond_poisson == f"a {next(iter(keys))}"


def test_checks_do_not_grow_with_the_number_of_periods(monkeypatch):
    boxes, bound = [], intervals.bound
    monkeypatch.setattr(
        intervals, "bound", lambda f, low, high: boxes.append(len(low)) or bound(f, low, high)
    )
    for periods in (2**8, 10**6, 2**30):
        boxes.clear()
        wave = f"sin({2 * periods}*pi*x) * sin({2 * periods}*pi*y)"
        Domain.from_patches(SQUARE, coefficient=f"0.3 + {wave} + ({wave})^2")
        assert 0 < sum(boxes) < 100_000


def test_regions_inherit_what_they_leave_open_and_are_checked_where_they_apply():
    regions = [{"group": "ends", "coefficient": "abs(x - 1.5)", "source": 0}]
    domain = Domain.from_patches(ROW, "y", groups=GROUPS, regions=regions, reaction=2)
    first, middle, last = domain.materials
    assert first is last
    assert [entry.text for entry in first.coefficient] == ["abs(x - 1.5)", "0", "abs(x - 1.5)"]
    assert (first.reaction.constant, first.source.constant) == (2, 0)
    assert (middle.coefficient[0].constant, middle.source.text, domain.source.text) == (1, "y", "y")


@pytest.mark.parametrize(
    ("regions", "message"),
    [
        ([{"group": "ends"}, {"group": "last"}], "region 1 and region 2 overlap"),
        ([{"group": "wall"}], "has no patches"),
        ([{"group": "end"}], "no group 'end'; there are .*'ends'"),
    ],
)
def test_regions_refused(regions, message):
    with pytest.raises(InputError, match=message):
        Domain.from_patches(ROW, groups=GROUPS, regions=regions)


@pytest.mark.parametrize(
    ("keys", "phrase"),
    [
        ({"coefficient": [[1, 0], [0, 1]], "reaction": 0, "conditions": {"value": 0}}, ""),
        ({"exact": "sin(pi*x) * sin(pi*y)"}, ""),
        ({"regions": {"group": "ends", "source": "1.0"}}, ""),
        ({"regions": {"group": "ends", "source": 2}}, "a source for each region"),
        ({"conditions": {"group": "wall", "flux": 0}}, "flux conditions"),
        ({"exact": "x"}, "boundary values other than zero"),
        ({"exact": "x^1.5 * (3 - x) * y * (1 - y)"}, "a singular source"),
    ],
)
def test_what_goes_beyond_poisson_is_named(keys, phrase):
    assert Domain.from_patches(ROW, groups=GROUPS, **keys).beyond_poisson == phrase


@pytest.mark.parametrize("shape", [{"patches": ROW}, {"vertices": rectangle(0, 0, 3, 1)}])
def test_regions_are_polygons_on_an_outline_and_on_given_patches(shape):
    regions = [{"vertices": ROW[i], "coefficient": 10 + i} for i in (2, 1)]
    domain = Domain.from_dict(shape | {"regions": regions})
    patch, _ = domain.locate([(0.5, 0.5), (1.5, 0.5), (2.5, 0.5)])
    assert [domain.materials[m].coefficient[0].constant for m in patch] == [1, 11, 12]
    with pytest.raises(InputError, match=r"1 and .*2 overlap"):
        Domain.from_dict(shape | {"regions": [{"vertices": rectangle(i, 0, i + 2, 1)} for i in (0, 1)]})
    with pytest.raises(InputError, match="outside the domain"):
        Domain.from_dict(shape | {"regions": {"vertices": rectangle(5, 0, 6, 1)}})


@pytest.mark.parametrize(
    "ring", [rectangle(0, 0, 1.001, 1), rectangle(0.1, 0.1, 0.2, 0.2), rectangle(-1, 0.2, 4, 0.3)]
)
def test_a_region_may_not_cut_through_given_patches(ring):
    with pytest.raises(InputError, match="cuts through the patch"):
        Domain.from_patches(ROW, regions={"vertices": ring})


def test_a_region_may_lie_in_the_hole_of_another():
    core = rectangle(2, 2, 3, 3)
    regions = [
        {"vertices": rectangle(1, 1, 4, 4), "holes": [core], "source": 2},
        {"vertices": core, "source": 3},
    ]
    domain = Domain.from_outline(rectangle(0, 0, 5, 5), regions=regions)
    patch, _ = domain.locate([(0.5, 2.4), (1.5, 2.4), (2.5, 2.4)])
    assert [domain.materials[m].source.constant for m in patch] == [1, 2, 3]
