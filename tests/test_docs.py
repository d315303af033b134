"""The README and the manual: their examples run, their links lead somewhere, and their tables are current."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from qttfem.cli import main
from qttfem.report.refresh import published, refreshed

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


TESTED_APART = ("README.md", "tutorial.md", "domains.md", "problems.md")  # These need files of their own.
WITH_EXAMPLES = [page for page in PAGES if ">>> " in read(page) and page.name not in TESTED_APART]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "config", "config")
    result = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert (result.attempted, result.failed) == (read(page).count(">>> "), 0)
    commands = re.findall(r"(?m)^qttfem ((?:solve|converge|show|init|doctor)\b.*)", read(page))
    assert [main(shlex.split(command)) for command in commands] == [0] * len(commands)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(target))
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    assert all(f"](docs/{page.name}) |" in read("README.md") for page in PAGES[1:])


@pytest.fixture(scope="module")
def studies():
    return published(ROOT)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_results_are_those_of_the_published_studies(page, studies):
    assert read(page) == refreshed(read(page), studies), "run `python -m qttfem.report.refresh`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_page_speaks_of_our_goals(page):
    assert not re.findall(r"(?i)we aimed|our (?:own )?(?:targets?|goals?)|\| (?:met|missed) \|", read(page))
