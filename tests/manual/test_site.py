"""The site builds and needs no network, and its reference covers the public interface."""

import re
import subprocess
import sys
from pathlib import Path

import qttfem
from docs.tools import hooks, reference

ROOT = Path(__file__).parents[2]


def test_the_site_builds_and_loads_only_its_own_files(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr

    pages = [tmp_path / "index.html", *(tmp_path / f"{page.stem}.html" for page in ROOT.glob("docs/*.md"))]
    for page in pages:
        html = page.read_text(encoding="utf-8")
        loaded = re.findall(r'<(?:img|script|link)\b[^>]*?(?:src|href)="([^"]+)"', html)
        assert loaded and [path for path in loaded if not (tmp_path / path).is_file()] == []


def test_powers_and_indices_are_set_in_prose_alone():
    prose = "<p>2^d, 10^−15, x^0.6, r^λ and B_mp</p>"
    shown = "<p>2<sup>d</sup>, 10<sup>−15</sup>, x<sup>0.6</sup>, r<sup>λ</sup> and B<sub>mp</sub></p>"
    kept = '<code>x^2 * u_x</code> <img alt="2^d" src="a_b.png"> x86_64 peak_mb'
    assert hooks.on_page_content(prose + kept) == shown + kept


def test_the_reference_is_that_of_the_docstrings():
    page = reference.PAGE.read_text(encoding="utf-8")
    assert page == reference.reference(), "run `python docs/tools/reference.py`"


def test_the_reference_and_the_promise_name_the_public_interface():
    assert {name for name in reference.NAMES if "." not in name} == set(qttfem.__all__)
    promise = (ROOT / "docs/usage.md").read_text(encoding="utf-8").partition("## What stays stable")[2]
    promised = {
        f"{module}.{name}"
        for module, names in re.findall(r"(?m)^\| `(qttfem\S*)` \| (.*) \|", promise)
        for name in re.findall(r"`(\w+)`", names)
    }
    assert promised == {f"qttfem.{name}" for name in reference.NAMES}
