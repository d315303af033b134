import json
import subprocess
import sys

import numpy as np
import pytest
from reference import DISCRETE, EXACT

import qttfem
from qttfem.cli import main
from qttfem.fem.stable import method as stable


def run_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_solve_prints_one_json_object_and_loads_no_heavy_library():
    command = (
        "-X importtime -m qttfem solve triangle -d 3 --eps 1e-8 --method paper --quadrature gauss --json"
    )
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, text=True, check=True)
    record = json.loads(done.stdout)
    assert record["energy"] == pytest.approx(DISCRETE["triangle", "gauss", "all"][3], rel=1e-8)
    assert (record["vertices"], record["patches"], record["status"]) == (192, 3, "converged")
    assert record["cpu_seconds"] > 0
    assert not any(name in done.stderr for name in ("pandas", "matplotlib", "dolfinx", "gmsh"))


OUTLINES = {
    "hexagon": {"vertices": [[np.cos(k * np.pi / 3), np.sin(k * np.pi / 3)] for k in range(6)]},
    "lshape": {"vertices": [[-1, -1], [1, -1], [1, 0], [0, 0], [0, 1], [-1, 1]]},
    "frame": {"vertices": [[0, 0], [3, 0], [3, 3], [0, 3]], "holes": [[[1, 1], [2, 1], [2, 2], [1, 2]]]},
    "star": {"vertices": qttfem.load_domain("star").rings[0].tolist()},
    "sine": {"vertices": [[0, 0], [1, 0], [1, 1], [0, 1]], "source": "2*pi**2 * sin(pi*x) * sin(pi*y)"},
}


@pytest.mark.parametrize("name", OUTLINES)
def test_converge_finds_the_exact_energy_from_an_outline(name, tmp_path, capsys):
    path = tmp_path / "domain.json"
    path.write_text(json.dumps(OUTLINES[name]))
    result, exact = run_json(capsys, "converge", str(path), "--max-d", "6"), EXACT.get(name, np.pi**2 / 2)
    assert abs(result["energy"] - exact) <= min(result["error_estimate"], 3e-5 * exact)
    assert result["order"] == pytest.approx(2, abs=0.15)


def test_converge_prints_the_levels(capsys):
    assert main(["converge", "square", "--max-d", "6"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines[1:6]] == list("23456")
    assert float(lines[7].split()[2]) == pytest.approx(EXACT["square"], rel=1e-5)


def test_outputs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    starts = {"u.png": b"\x89PNG", "u.pdf": b"%PDF", "u.vtu": b"<?xml", "u.npz": b"PK"}
    record = run_json(capsys, "solve", "lshape", "-d", "3", *(f"--out={name}" for name in starts))
    assert main(["show", "lshape"]) == 0
    for name, start in (starts | {"lshape-patches.png": b"\x89PNG"}).items():
        assert (tmp_path / name).read_bytes().startswith(start)
    assert qttfem.load_solution("u.npz").energy == record["energy"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve missing.yaml", "missing.yaml"),
        ("solve crossing.csv --out u.png", "crossing.csv"),
        ("solve square -d 40", "double precision"),
        ("solve square --eps 2", "eps must be"),
        ("solve square --out u.png --out u.txt", ".vtu"),
        ("solve square --out nowhere/u.png", "does not exist"),
        ("solve square --out u.vtu --resolution 1", "resolution"),
        ("converge square --max-d 3", "--max-d"),
        ("show square --out u.npz", ".png"),
        ("converge square --max-d 17", "double precision"),
        ("converge square --tol 1e-6", "qttfem solve --tol"),
        ("solve square --tol 1e-6 -d 5", "not both"),
        ("solve square --tol 1e-6 --method stable", "multilevel"),
        ("solve square --at 2,0.5 --out u.png", "outside the domain"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "crossing.csv").write_text("0,0\n2,1\n2,0\n0,2\n")
    assert main(arguments.split()) == 2
    out, error = capsys.readouterr()
    assert out == ""
    assert cause in error
    assert error.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["crossing.csv"]


def test_a_stalled_solve_exits_with_its_cause(monkeypatch, capsys):
    monkeypatch.setattr(stable, "MAX_SWEEPS", 1)
    assert main(["solve", "star", "-d", "6", "--eps", "1e-10", "--json"]) == 1
    out, error = capsys.readouterr()
    assert json.loads(out)["status"] == "stalled"
    assert "stalled" in error


SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


@pytest.fixture
def problem(tmp_path):
    def problem(**keys):
        (tmp_path / "problem.json").write_text(json.dumps({"vertices": SQUARE} | keys))
        return str(tmp_path / "problem.json")

    return problem


def test_a_tolerance_gives_an_estimate_that_holds(capsys):
    record = run_json(capsys, "solve", "square", "--tol", "1e-6")
    assert abs(record["energy"] - EXACT["square"]) <= record["error_estimate"] <= 1e-6 * record["energy"]
    assert record["method"] == "multilevel"


def test_the_default_method_follows_the_problem(problem, capsys):
    plain, general = run_json(capsys, "solve", "square"), run_json(capsys, "solve", problem(coefficient=2))
    assert (plain["method"], plain["d"]) == ("stable", 8)
    assert (general["method"], general["tol"]) == ("multilevel", 1e-8)
    assert general["energy"] == pytest.approx(EXACT["square"] / 2, rel=1e-8)
    assert main(["solve", problem(coefficient=2), "--method", "paper"]) == 2
    assert "a coefficient" in capsys.readouterr().err


def test_converge_takes_a_general_problem(problem, capsys):
    result = run_json(capsys, "converge", problem(coefficient=2), "--max-d", "6")
    assert abs(result["energy"] - EXACT["square"] / 2) <= result["error_estimate"] < 1e-6


def test_point_values_may_have_negative_coordinates(problem, capsys):
    path = problem(vertices=[[-1, -1], [0, -1], [0, 0], [-1, 0]], source="2*pi^2 * sin(pi*x) * sin(pi*y)")
    arguments = ["solve", path, "-d", "6", "--at", "-0.5,-0.5", "--at=-.25,-5e-1"]
    values = run_json(capsys, *arguments)["at"]
    assert [(row["x"], row["y"]) for row in values] == [(-0.5, -0.5), (-0.25, -0.5)]
    assert [row["u"] for row in values] == pytest.approx([1, 0.5**0.5], abs=2e-3)
    assert main(arguments) == 0
    assert "u(-0.25, -0.5) = 0.70" in capsys.readouterr().out


@pytest.mark.parametrize("point", ["1", "1,2,3", "a,b", "nan,0", ""])
def test_a_malformed_point_is_refused(point, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["solve", "square", "--at", point])
    assert "two numbers" in capsys.readouterr().err


def test_solve_says_what_it_read(problem, capsys):
    assert main(["solve", problem(**OUTLINES["frame"]), "-d", "2"]) == 0
    assert "8 corners, 1 hole, area 8\n" in capsys.readouterr().out


def test_jumping_boundary_values_give_infinite_energy_and_point_values(problem, capsys):
    path = problem(source=0, conditions=[{"where": "y == 1", "value": 1}])
    assert main(["solve", path, "--tol", "1e-3", "--at", "0.5,0.5"]) == 1
    out = capsys.readouterr().out
    assert "energy    infinite" in out
    assert float(out.split()[-1]) == pytest.approx(0.25, abs=2e-3)
    assert main(["converge", path]) == 2


@pytest.mark.parametrize(
    "source",
    [
        "1 + exp(-((x-0.5)^2 + (y-0.5)^2)/1e-6) / (pi*1e-6)",
        "exp(-((x-0.5)^2 + (y-0.5)^2)/1e-8) / (pi*1e-8)",
        "1 + 100*exp(-3e4*((x-0.5)^2 + (y-0.5)^2))",
        "(4e5 - 4e10*((x-0.51)^2 + (y-0.117)^2)) * exp(-1e5*((x-0.51)^2 + (y-0.117)^2))",
    ],
)
def test_converge_gives_no_limit_for_a_peak_that_its_grids_miss(source, problem, capsys):
    assert main(["converge", problem(source=source), "--max-d", "6", "--json"]) == 1
    out, error = capsys.readouterr()
    assert json.loads(out)["energy"] is None
    assert "near (0.5" in error
    assert "--tol" in error


@pytest.mark.parametrize(
    ("keys", "truth"),
    [
        ({"source": "0.5 + 0.5*tanh(1e6*(0.4 - x))"}, 0.0076905),
        ({"vertices": [[0, 0], [10000, 0], [10000, 1], [0, 1]]}, 833.28081),
    ],
)
def test_converge_widens_its_estimate_for_a_jump_or_a_strip(keys, truth, problem, capsys):
    result = run_json(capsys, "converge", problem(**keys), "--max-d", "7")
    assert abs(result["energy"] - truth) <= result["error_estimate"] < 0.2 * truth
    assert "widened" in result["reason"]
