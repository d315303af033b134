"""Problems as plain data: round trips, Python functions, and damaged entries."""

import copy
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from geometry.shapes import rectangle

from qttfem.errors import InputError
from qttfem.io.domains import load_domain, save_domain
from qttfem.problem.domain import Domain

SHIPPED = sorted((Path(__file__).parents[2] / "config" / "domains").glob("*.yaml"))
PAIR = [rectangle(0, 0, 1, 1), rectangle(1, 0, 2, 1)]
EVERY_KEY = {
    "patches": PAIR,
    "bulges": [[0, 0, 0, 0.1], [0, 0, 0, 0]],
    "groups": {"right": {"patches": [1], "sides": [[1, 1]]}},
    "coefficient": [[2, "x/4"], ["x/4", 1]],
    "reaction": "y",
    "exact": "y^2",
    "regions": [{"group": "right", "reaction": 3}],
    "conditions": [{"group": "right", "transfer": 1}, {"where": "y == 0", "value": 0}, {"flux": "exact"}],
}


def content(domain):
    """All that a solver sees."""
    formulas = [f for m in domain.materials for f in (*m.coefficient, m.reaction, m.source)]
    formulas += [f for condition in domain.conditions.values() for f in vars(condition).values()]
    arrays = domain.patches, domain.bulges, domain.topology.vertex
    return (
        [array.tolist() for array in arrays],
        (domain.name, domain.topology.neighbour, list(domain.conditions), domain.floating),
        [formula and formula.program for formula in (*formulas, domain.exact)],
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_shipped_problems_are_sound_and_are_saved_exactly(path, tmp_path):
    domain = load_domain(path)
    save_domain(domain, tmp_path / "saved.json")
    again = load_domain(tmp_path / "saved.json")
    assert content(again) == content(domain)
    assert again.to_dict() == domain.to_dict()
    assert domain.jump is None


def test_every_key_is_saved_and_pickled():
    domain = Domain.from_dict(EVERY_KEY)
    assert domain.to_dict()["version"] == 2
    assert content(Domain.from_dict(json.loads(json.dumps(domain.to_dict())))) == content(domain)
    assert content(pickle.loads(pickle.dumps(domain))) == content(domain)


def test_format_1_is_written_when_it_is_enough():
    square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    saved = {"version": 1, "name": "domain", "source": "1", "patches": [square], "boundary": [square]}
    assert Domain.from_patches([square]).to_dict() == saved


def test_a_where_function_is_saved_as_its_sides():
    domain = Domain.from_patches(PAIR, conditions={"where": lambda x, y: x > 1, "flux": 2})
    assert content(Domain.from_dict(domain.to_dict())) == content(domain)


@pytest.mark.parametrize(
    "keys",
    [
        {"source": np.hypot},
        {"coefficient": [[9, np.hypot], [np.hypot, 9]]},
        {"source": 0, "exact": np.add},
        {"reaction": np.hypot, "conditions": {"flux": np.hypot}},
    ],
)
def test_other_functions_are_refused_or_left_out(keys, tmp_path):
    domain = Domain.from_patches(PAIR, **keys)
    with pytest.raises(InputError, match="is a Python function, which cannot be saved"):
        save_domain(domain, tmp_path / "saved.json")
    assert not list(tmp_path.iterdir())
    again = Domain.from_dict(json.loads(json.dumps(domain.to_dict(functions=False))))
    assert content(again) == content(domain)
    assert (again.jump, again.beyond_poisson) == (None, domain.beyond_poisson)
    material = again.materials[0]
    with pytest.raises(InputError, match="was a Python function"):
        for formula in (material.source, *material.coefficient, material.reaction, again.exact):
            formula(0, 0)


def places(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


def test_damaged_entries_give_a_domain_or_an_input_error():
    rng = np.random.default_rng(0)
    outline = {
        "vertices": [[0, 0], [1, 0], [2, 0], [2, 1], {"through": [1, 1.2]}, [0, 1]],
        "regions": [{"vertices": [[0, 0], [1, 0], [1, 0.5], [0, 0.5]], "source": 2}],
        "conditions": [{"where": "y == 0 and x < 1", "flux": 1}],
    }
    junk = [
        None,
        "",
        "x",
        "1/x",
        "exact",
        -1,
        0,
        2.5,
        1e300,
        10**400,
        True,
        [],
        [[]],
        [1, 2],
        {},
        {"a": 1},
        np.nan,
    ]
    accepted = 0
    for sample in [EVERY_KEY] * 200 + [outline] * 10:
        data = json.loads(json.dumps(sample))
        options = list(places(data))
        holder, key = options[int(len(options) * rng.uniform())]
        if rng.uniform() < 0.15:
            del holder[key]
        else:
            holder[key] = copy.deepcopy(junk[rng.integers(len(junk))])
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                domain = Domain.from_dict(data)
                assert content(Domain.from_dict(domain.to_dict())) == content(domain), data
        except InputError:
            continue
        accepted += 1
    assert 10 < accepted < 150
