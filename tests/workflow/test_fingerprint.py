import subprocess
import sys
from functools import partial

import pytest

import qttfem
from qttfem.processes.interpreters import ttpy_python
from qttfem.solvers.interface import Solver
from qttfem.solvers.registry import find_solver
from qttfem.study.fingerprint import OUTPUT_MODULES, PACKAGE, fingerprint, solver_code


@pytest.mark.parametrize(
    ("name", "text", "changes"),
    [
        ("a.py", '"""Words."""\ndef f( x ):\n    "More."\n    return x + 1  # Why.\n', False),
        (".a.py.swp", "left by an editor", False),
        ("a.py", "def f(x): return x + 2", True),
        ("page.css", "p {}", True),
    ],
)
def test_only_a_change_of_meaning_counts(name, text, changes, tmp_path):
    (tmp_path / "part").mkdir()
    (tmp_path / "part/a.py").write_text("def f(x): return x + 1")
    before = fingerprint("part", root=tmp_path)
    (tmp_path / "part" / name).write_text(text)
    assert (fingerprint("part", root=tmp_path) != before) == changes


def test_a_part_that_is_gone_is_an_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        fingerprint("renamed.py", root=tmp_path)


@pytest.mark.parametrize(("name", "changes"), [("helper.py", True), ("table.csv", True), ("other.py", False)])
def test_a_solvers_hash_covers_what_it_imports_or_names_and_nothing_else(name, changes, tmp_path):
    (tmp_path / "mine.py").write_text("def solve(problem):\n    import helper\n    open('table.csv')")
    for file in ("helper.py", "table.csv"):
        (tmp_path / file).write_text("1")
    code = partial(solver_code.__wrapped__, Solver("mine", str(tmp_path / "mine.py")))
    before = code()
    (tmp_path / name).write_text("x = 2")
    assert (code() != before) == changes


def test_the_hash_is_the_same_in_another_python(tmp_path):
    source = "class A:\n    def f(self, x=0, *y): return f'{x!r:>3}é', [z for z in y], None, self.g()\n"
    code = f"from qttfem.study.digests import *; print(summarise_source({source.encode()!r}).meaning)"
    hashes = {
        subprocess.check_output([python, "-B", "-c", code]) for python in (sys.executable, ttpy_python())
    }
    assert len(hashes) == 1


@pytest.mark.parametrize("name", ["stable", "paper", "multilevel"])
def test_a_solver_runs_none_of_the_modules_that_its_hash_leaves_out(name):
    solver, problem, running = find_solver(name), qttfem.load_domain("triangle"), set()
    solver.ask("solve", {"d": 2}, problem)  # Its imports do not count.
    sys.setprofile(lambda frame, *_: running.add(frame.f_globals["__name__"]))
    try:
        solver.ask("solve", {"d": 2}, problem)
    finally:
        sys.setprofile(None)
    assert f"qttfem.fem.{name}.method" in running
    output = tuple(".".join(path.relative_to(PACKAGE.parent).parts) for path in OUTPUT_MODULES)
    assert not [module for module in running if module.startswith(solver.get("UNUSED") + output)]
