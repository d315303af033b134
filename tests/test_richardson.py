"""Extrapolation, on exact discrete energies and on sequences whose limit is known."""

import numpy as np
import pytest
from reference import DISCRETE, EXACT

from qttfem.fem.nodal.accuracy import noise, step
from qttfem.study.richardson import Level, extrapolate, observed_order

DIGITS = 1e-13  # Of the reference values.


def limit_of(energies, sizes=DIGITS):
    rows = zip(energies.items(), np.broadcast_to(sizes, len(energies)), strict=True)
    return extrapolate(Level(d, step(d), energy, size) for (d, energy), size in rows)


def up_to(depth, domain, quadrature="midpoint", glue="all"):
    return {d: energy for d, energy in DISCRETE[domain, quadrature, glue].items() if d <= depth}


@pytest.mark.parametrize("series", DISCRETE, ids="-".join)
def test_every_range_of_levels_is_within_its_own_estimate(series):
    energies = DISCRETE[series]
    for first in energies:
        for last in range(first + 2, max(energies) + 1):
            limit = limit_of({d: energies[d] for d in range(first, last + 1)})
            assert abs(limit.energy - EXACT[series[0]]) <= limit.error_estimate


@pytest.mark.parametrize("domain", ["triangle", "star", "lshape"])
def test_eight_levels_give_seven_digits(domain):
    limit = limit_of(up_to(8, domain))
    assert limit.error_estimate < 1e-7 * EXACT[domain]
    assert limit.order == pytest.approx(2, abs=0.02)


def test_gauss_points_lose_order_at_a_reentrant_corner():
    limit = limit_of(up_to(8, "star", "gauss"))
    assert limit.order == pytest.approx(1.4, abs=0.05)
    assert limit.error_estimate < 0.05 * abs(DISCRETE["star", "gauss", "all"][8] - EXACT["star"])


def test_the_step_is_not_halved():
    limit = limit_of({d: 1 + 3 / (2**d - 1) ** 2 for d in (2, 3, 4)})
    assert limit.energy == pytest.approx(1, abs=1e-14)
    assert limit.order == pytest.approx(2, abs=1e-8)


@pytest.mark.parametrize("order", [0.5, 1.33, 2, 4])
def test_observed_order_is_the_true_one(order):
    assert observed_order([3, 4, 6], [5 - step(d) ** order for d in (3, 4, 6)]) == pytest.approx(
        order, abs=1e-6
    )


@pytest.mark.parametrize("domain", ["triangle", "star"])
@pytest.mark.parametrize("seed", range(4))
def test_noise_as_large_as_declared_stays_within_the_estimate(domain, seed):
    energies = up_to(9, domain)
    sizes = np.array([noise("paper", d, 1e-10, energy) for d, energy in energies.items()])
    shifts = sizes * np.random.default_rng(seed).choice([-1, 1], len(sizes))
    limit = limit_of(dict(zip(energies, list(energies.values()) + shifts, strict=True)), sizes)
    assert abs(limit.energy - EXACT[domain]) <= min(limit.error_estimate, 1e-8)


def test_spoiled_levels_are_left_out_and_named():
    energies = up_to(9, "triangle")
    energies[8] += 2e-6
    energies[9] -= 5e-6
    limit = limit_of(energies, [DIGITS] * 6 + [2e-6, 5e-6])
    assert max(limit.levels) == 7
    assert limit.energy == pytest.approx(EXACT["triangle"], abs=1e-10)
    assert "d = 8, 9" in limit.reason


def test_a_spoiled_level_that_was_not_declared_widens_the_estimate():
    energies = up_to(9, "star")
    energies[9] -= 4e-7
    limit = limit_of(energies)
    assert abs(limit.energy - EXACT["star"]) <= limit.error_estimate


@pytest.mark.parametrize(
    ("energies", "sizes", "cause"),
    [
        ({}, 0, "has 0"),
        ({2: 1.0, 3: 1.1}, 0, "has 2"),
        ({2: 1.0, 3: 1.1, 4: np.nan}, 0, "has 2"),
        (up_to(6, "star"), 1e-3, "tighten ε"),
    ],
)
def test_too_few_levels_give_a_reason_and_no_number(energies, sizes, cause):
    limit = limit_of(energies, sizes)
    assert limit.energy is None and limit.error_estimate is None
    assert cause in limit.reason


@pytest.mark.parametrize("energy", [0.0, 0.25])
def test_a_constant_sequence_is_its_own_limit(energy):
    limit = limit_of(dict.fromkeys(range(2, 7), energy), 1e-9 * energy)
    assert (limit.energy, limit.order) == (energy, None)
    assert limit.error_estimate <= 1e-8 * energy


def test_a_sequence_that_turns_round_converges():
    energies = {d: 1 + 0.1 * step(d) ** 2 - 2 * step(d) ** 3 for d in range(2, 7)}
    assert len(set(np.sign(np.diff(list(energies.values()))))) == 2
    limit = limit_of(energies)
    assert abs(limit.energy - 1) <= limit.error_estimate < 1e-4


@pytest.mark.parametrize("energy", [lambda d: float(d), lambda d: 2.0**d, lambda d: (-1.0) ** d])
@pytest.mark.parametrize("depth", [4, 8])
def test_a_sequence_without_a_limit_gets_none(energy, depth):
    limit = limit_of({d: energy(d) for d in range(2, depth + 1)})
    assert limit.energy is None
    assert "do not settle" in limit.reason


@pytest.mark.parametrize("scale", [1e-24, 1e16])
def test_the_size_of_the_domain_does_not_matter(scale):
    energies = up_to(8, "star")
    plain, scaled = limit_of(energies), limit_of({d: scale * e for d, e in energies.items()}, scale * DIGITS)
    assert scaled.levels == plain.levels
    assert scaled.energy / scale == pytest.approx(plain.energy, rel=1e-12)
    assert scaled.error_estimate / scale == pytest.approx(plain.error_estimate, rel=1e-3)


def test_levels_may_come_in_any_order_and_with_gaps():
    energies = DISCRETE["star", "midpoint", "all"]
    limit = limit_of({d: energies[d] for d in (9, 3, 7, 5)})
    assert abs(limit.energy - EXACT["star"]) <= limit.error_estimate < 1e-5


def test_random_corner_expansions_are_within_their_estimates():
    random = np.random.default_rng(0)
    for _ in range(25):
        corner, (a, b, c) = random.uniform(1.05, 1.9), random.uniform([0.1, -1, -1], 1)
        levels = range(2, random.integers(6, 11))
        limit = limit_of({d: 1 - a * step(d) ** corner + b * step(d) ** 2 + c * step(d) ** 3 for d in levels})
        assert abs(limit.energy - 1) <= limit.error_estimate


@pytest.mark.parametrize("first_wrong", [6, 7, 8])
@pytest.mark.parametrize("shift", [1e-3, -1e-5, 3e-7])
@pytest.mark.parametrize("declared", [0, 0.2])
def test_finer_levels_that_contradict_the_coarse_ones_are_never_dropped(first_wrong, shift, declared):
    energies = {d: energy + shift * (d >= first_wrong) for d, energy in up_to(8, "triangle").items()}
    limit = limit_of(energies, [DIGITS + declared * abs(shift) * (d >= first_wrong) for d in energies])
    assert limit.energy is None or abs(limit.energy - EXACT["triangle"] - shift) <= limit.error_estimate


def test_unresolved_energy_widens_the_estimate_of_a_tidy_sequence():
    limit = extrapolate(Level(d, 2.0**-d, 1 + 4.0**-d, 0, 0.1 * 2.0**-d) for d in range(2, 9))
    assert limit.energy == pytest.approx(1)
    assert 0.1 * 2**-8 <= limit.error_estimate < 2**-8
    assert "widened" in limit.reason


def test_levels_that_failed_are_named_with_the_cause():
    levels = [Level(d, step(d), energy, DIGITS) for d, energy in up_to(8, "star").items()]
    levels[-1] = levels[-1]._replace(failure="too slow")
    assert "left out d = 8, which did not converge (too slow)" in extrapolate(levels).reason
    assert extrapolate(levels).energy == pytest.approx(EXACT["star"], rel=1e-6)
    assert extrapolate([*levels[:-1], levels[-1]._replace(unresolved=0.1)]).energy is None
