import ast
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from rival_problems import SQUARE, known

from qttfem.errors import InputError
from qttfem.problem.domain import Domain
from qttfem.processes.portable import from_plain, to_plain
from qttfem.solvers.meshes.labels import Labels


@pytest.mark.parametrize(
    "name", ["everything", "every function", "crack with values", "half disc", "floating"]
)
def test_the_stand_in_describes_the_same_problem(name):
    problem, _ = known(name)
    plain = from_plain(json.loads(json.dumps(to_plain(problem))))
    assert np.array_equal(plain.patches, problem.patches) and np.array_equal(plain.bulges, problem.bulges)
    assert plain.topology.neighbour == problem.topology.neighbour
    assert (plain.floating, plain.beyond_poisson) == (problem.floating, problem.beyond_poisson)
    ours, theirs = Labels.of(problem), Labels.of(plain)
    assert (ours.of_patch, ours.of_side) == (theirs.of_patch, theirs.of_side)
    x, y = np.random.default_rng(0).random((2, 20))
    for formula, copy in zip(ours.formulas, theirs.formulas, strict=True):
        assert copy.constant == formula.constant
        assert np.array_equal(copy(x, y), formula(x, y))


def test_a_python_function_cannot_be_sent():
    with pytest.raises(InputError, match="write it as a formula"):
        to_plain(Domain.from_patches([SQUARE], lambda x, y: x))


def test_what_another_python_imports_is_python_3_9():
    script = (
        "import sys, qttfem.processes.portable, qttfem.solvers.dolfinx_cg\n"
        "import qttfem.solvers.with_dolfinx.system\n"
        "for name, module in sys.modules.items(): name.startswith('qttfem.') and print(module.__file__)"
    )
    files = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "portable.py" in files
    for file in files.splitlines():
        ast.parse(Path(file).read_text(), file, feature_version=(3, 9))
