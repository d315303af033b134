"""What a user does with method `multilevel`: options, scales, point values and files."""

import json
from math import pi

import meshio
import numpy as np
import pytest
from matplotlib.figure import Figure
from multilevel.judging import SQUARE, converged, shipped, square
from reference import EXACT

import qttfem
from qttfem import Domain, InputError

POINTS = np.random.default_rng(0).uniform(0.01, 0.99, (30, 2)) * [12, 1]


def exact(points):
    x, y = np.moveaxis(points, -1, 0)
    return np.sin(x / 4) + x * y / 12


@pytest.fixture(scope="module")
def deep():
    """On a patch so long that the solver divides it, beside a skewed one, with free and given sides."""
    patches = [[(0, 0), (60, 0), (60, 1), (0, 1)], [(0, 0), (0, 1), (-1, 1.2), (-1.3, 0)]]
    conditions = [{"where": "y == 0", "flux": "exact"}]
    domain = Domain.from_patches(patches, exact="sin(x/4) + x*y/12", conditions=conditions)
    return qttfem.solve(domain, 34, eps=1e-8)


def test_values_and_gradients_at_depth(deep):
    points = np.vstack([POINTS, [(-0.5, 0.5), (0, 0), (60, 1), (59.5, 0.3)]])
    x, y = points.T
    assert (deep.method, deep.d, deep.status) == ("multilevel", 34, "converged")
    assert deep.u(points) == pytest.approx(exact(points), abs=1e-3)
    assert deep.gradient(points) == pytest.approx(
        np.column_stack([np.cos(x / 4) / 4 + y / 12, x / 12]), abs=0.02
    )
    assert np.isnan(deep.u((5, 2))) and np.isnan(deep.gradient((5, 2))).all()


def test_the_vtu_holds_the_solution(deep, tmp_path):
    deep.save(tmp_path / "u.vtu")
    mesh = meshio.read(tmp_path / "u.vtu")
    assert mesh.point_data["u"] == pytest.approx(exact(mesh.points[:, :2]), abs=1e-3)


def test_the_picture_spans_the_domain(deep):
    axes = deep.plot(Figure().add_subplot())
    assert axes.dataLim.intervalx == pytest.approx([-1.3, 60])
    values = np.concatenate(
        [each.get_array().ravel() for each in axes.collections if each.get_array() is not None]
    )
    assert values.max() == pytest.approx(exact(np.array([60, 1])), rel=0.15)


def test_a_saved_solution_loads_whole(deep, tmp_path):
    deep.save(tmp_path / "u.npz")
    again = qttfem.load_solution(tmp_path / "u.npz")
    assert again.summary() == deep.summary() == json.loads(json.dumps(deep.summary()))
    assert again.ranks == deep.ranks
    assert np.array_equal(again.u(POINTS), deep.u(POINTS))
    assert np.array_equal(again.gradient(POINTS), deep.gradient(POINTS))


def test_a_floating_solution_keeps_its_mean_when_saved(tmp_path):
    qttfem.solve(square(exact="x^2", conditions={"flux": "exact"}), tol=1e-6).save(tmp_path / "u.npz")
    assert qttfem.load_solution(tmp_path / "u.npz").u((0, 0.5)) == pytest.approx(-1 / 3, abs=1e-3)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "u.npz"
    qttfem.solve("lshape", 3, method="multilevel").save(path)
    return path


def test_a_file_with_an_entry_missing_or_cut_short_is_refused(saved, tmp_path):
    with np.load(saved) as archive:
        entries = dict(archive)
    for name, array in entries.items():
        others = {key: value for key, value in entries.items() if key != name}
        for damaged in [others, others | {name: array[:-1]}] if array.ndim else [others]:
            np.savez(tmp_path / "damaged.npz", **damaged)
            with pytest.raises(InputError, match="damaged"):
                qttfem.load_solution(tmp_path / "damaged.npz")


def test_a_file_with_a_changed_byte_is_refused_or_reads_the_same(saved, tmp_path):
    content, points = saved.read_bytes(), [(-0.5, 0.3), (0.2, 0.9)]
    values, refused = qttfem.load_solution(saved).u(points), 0
    for place in np.random.default_rng(0).integers(len(content), size=40):
        (tmp_path / "u.npz").write_bytes(content[:place] + bytes([content[place] ^ 4]) + content[place + 1 :])
        try:
            assert np.array_equal(qttfem.load_solution(tmp_path / "u.npz").u(points), values)
        except InputError:
            refused += 1
    assert refused > 10


def test_a_solve_is_repeatable_on_any_number_of_threads():
    first, *others = (qttfem.solve("triangle", tol=1e-5, threads=threads) for threads in (1, 1, 2))
    for other in others:
        assert (other.energy, other.error_estimate) == (first.energy, first.error_estimate)
        assert (other.ranks, other.u((2, 1))) == (first.ranks, first.u((2, 1)))


def test_the_default_is_eight_digits():
    lines = []
    solution = qttfem.solve("square", progress=lines.append)
    assert (solution.method, solution.tol, solution.status) == ("multilevel", 1e-8, "converged")
    assert solution.summary()["error_estimate"] == solution.error_estimate
    assert len(lines) == solution.sweeps and not solution.notes


@pytest.mark.parametrize("value", [0, 3])
def test_a_constant_solution_has_no_energy(value):
    solution = converged(square(source=0, conditions={"value": value}), 1e-8, 0)
    assert solution.u((0.3, 0.6)) == pytest.approx(value, abs=1e-14)


@pytest.mark.parametrize(
    ("size", "shift", "source", "coefficient"),
    [(1e-20, 0, 1e-30, 1e25), (1e25, 0, 1e55, 1e-25), (1, 1e7, 1, 1)],
)
def test_extreme_scales(size, shift, source, coefficient):
    domain = Domain.from_outline(shift + size * np.array(SQUARE), source=source, coefficient=coefficient)
    solution = converged(domain, 1e-6, EXACT["square"] * size**4 * source**2 / coefficient)
    height = solution.u([shift + size / 2] * 2) * coefficient / source / size**2
    assert height == pytest.approx(0.0736714, rel=1e-3)


def test_python_functions_work_and_the_user_is_told_their_limit(tmp_path):
    domain = square(
        source=lambda x, y: (1 + x) * pi**2 * np.cos(pi * x) + pi * np.sin(pi * x),
        coefficient=lambda x, y: 1 + x,
        conditions={"value": lambda x, y: np.cos(pi * x)},
    )
    solution = converged(domain, 1e-6, 3 * pi**2 / 4)
    assert "missed" in solution.notes[0]
    solution.save(tmp_path / "u.npz")
    assert qttfem.load_solution(tmp_path / "u.npz").u((0.25, 0.5)) == solution.u((0.25, 0.5))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tol": 1e-6, "d": 5}, "tol or d"),
        ({"tol": 1e-6, "eps": 1e-6}, "tol or eps"),
        ({"tol": 1e-6, "method": "stable"}, "Only 'multilevel' takes tol"),
        ({"eps": 1e-6}, "give d"),
        ({"d": 61, "method": "multilevel"}, "from 2 to 60"),
        ({"d": 17}, "method 'multilevel'"),
        ({"glue": "sides"}, "paper"),
        ({"threads": 0}, "threads"),
        *(({"tol": tol}, "tol must be") for tol in (0, -1e-6, 1e-14, 0.5, np.nan, "1e-6")),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        qttfem.solve("square", **options)


@pytest.mark.parametrize("method", ["paper", "stable"])
def test_the_other_methods_refuse_general_problems(method):
    problems = {
        "coefficient": square(coefficient=2),
        "reaction": square(reaction=1),
        "curved": shipped("half-disc"),
    }
    for cause, domain in problems.items():
        with pytest.raises(InputError, match=f"{cause}.*use method 'multilevel'"):
            qttfem.solve(domain, 3, method=method)
