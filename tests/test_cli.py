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
    result, exact = run_json(capsys, "converge", str(path), "--max-d", "8"), EXACT.get(name, np.pi**2 / 2)
    assert abs(result["energy"] - exact) <= min(result["error_estimate"], 1e-6 * exact)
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
