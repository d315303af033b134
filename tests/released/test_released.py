"""Files that version 0.1.0 wrote, and the results that it gave, which are in recorded.json."""

import json
from pathlib import Path

import numpy as np
import pytest

import qttfem
from qttfem.cli import main

HERE = Path(__file__).parent
RECORDED = json.loads((HERE / "recorded.json").read_text())


def header(path):
    with np.load(path) as archive:
        return json.loads(str(archive["header"]))


@pytest.mark.parametrize("name", RECORDED["domains"])
def test_domain_files_open_whole(name):
    path, recorded = HERE / f"{name}.json", RECORDED["domains"][name]
    domain = qttfem.load_domain(path)
    assert domain.to_dict() == json.loads(path.read_text())
    assert domain.area == pytest.approx(recorded["area"], rel=1e-14)
    assert qttfem.solve(path, 2, eps=1e-10).energy == pytest.approx(recorded["energy"], rel=1e-10)


@pytest.mark.parametrize("name", RECORDED["solutions"])
def test_solution_files_open_whole(name):
    solution, recorded = qttfem.load_solution(HERE / f"{name}.npz"), RECORDED["solutions"][name]
    assert {key: solution.summary()[key] for key in recorded["summary"]} == recorded["summary"]
    assert solution.ranks == recorded["ranks"]
    assert solution.u(recorded["points"]) == pytest.approx(recorded["u"], rel=1e-12)
    assert solution.gradient(recorded["points"]) == pytest.approx(np.array(recorded["gradient"]), rel=1e-11)


@pytest.mark.parametrize("name", RECORDED["solutions"])
def test_solution_files_are_saved_again_in_their_own_format(name, tmp_path):
    qttfem.load_solution(HERE / f"{name}.npz").save(tmp_path / "again.npz")
    assert header(tmp_path / "again.npz") == header(HERE / f"{name}.npz")


@pytest.mark.parametrize("call", RECORDED["calls"], ids=lambda call: call["domain"])
def test_calls_and_commands_keep_their_method_and_result(call, capsys):
    flags = [f"-d{value}" if key == "d" else f"--{key}={value}" for key, value in call["options"].items()]
    assert main(["solve", call["domain"], *flags, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    for summary in (printed, qttfem.solve(call["domain"], **call["options"]).summary()):
        assert {key: summary[key] for key in call["kept"]} == call["kept"]
        assert summary["energy"] == pytest.approx(call["energy"], rel=summary["eps"])


def test_outlines_are_cut_into_the_same_patches():
    """The result on a fixed grid depends on the cut."""
    outlines = {
        "house": ([(0, 0), (2, 0), (2, 1), (1, 2), (0, 1)], []),
        "frame": ([(0, 0), (3, 0), (3, 3), (0, 3)], [[(1, 1), (2, 1), (2, 2), (1, 2)]]),
    }
    for name, (vertices, holes) in outlines.items():
        stored = qttfem.load_domain(HERE / f"{name}.json")
        assert qttfem.Domain.from_outline(vertices, holes).patches == pytest.approx(stored.patches)
