import ast
import fnmatch
import re
import subprocess
import sys

import pytest

from qttfem.study.fingerprint import fingerprint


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


def test_method_stable_uses_none_of_the_files_that_its_fingerprint_leaves_out(root):
    left_out = re.search(
        r"STABLE_CODE = .*without=(\(.*?\))", (root / "workflow/rules/common.smk").read_text()
    )
    code = "import sys, qttfem.fem.stable; print(*(m + '.py' for m in sys.modules if 'qttfem' in m))"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "qttfem.tt.train.py" in modules
    for pattern in ast.literal_eval(left_out[1]):
        assert not fnmatch.filter(modules, f"qttfem.*.{pattern}")
