"""The files that end a study: the page, verdicts.csv, and the Markdown made from it."""

import base64
import csv
from html.parser import HTMLParser
from pathlib import Path

import pytest
from report.synthetic import PROVENANCE, change, ideal_study, save, study

from qttfem.report.__main__ import main
from qttfem.report.claims import CLAIMS
from qttfem.report.markdown import targets_markdown, verdicts_markdown

NAME = "=<i>a|b&amp;*"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    tables = ideal_study([NAME, "star"])
    change(tables, "runs", "d == 7 and eps == 1e-6", status="timed-out", reason="over <60 s>", energy=None)
    change(
        tables, "runs", "solver == 'dolfinx-cg'", status="skipped", reason="no multigrid here", energy=None
    )
    change(tables, "assembly", "d == 20", status="out-of-memory", reason="past 4 GB")
    save(tables, folder, study="paper")
    figures = [folder / f"{name}.png" for name in (f"cost-{NAME}", f"benchmark-{NAME}")]
    for figure in figures:
        main("figure", folder, figure)
    main("verdicts", folder, folder / "verdicts.csv", folder / "targets.csv")
    main("page", folder, folder / "report.html", *figures)
    return folder


@pytest.fixture(scope="module")
def page(folder):
    return Page(folder / "report.html")


def test_the_page_opens_with_the_verdicts_of_the_csv_file(folder, page):
    with (folder / "verdicts.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    opening = page.text[: page.text.index("Our own targets")]
    assert len(rows) == 8
    for row in rows:
        assert f"{row['number']}. {row['claim']} {row['verdict']} {row['finding']}" in " ".join(
            opening.split()
        )
        assert row["rule"] in page.text
    assert page.values("id")[0] == "verdicts" and page.values("id")[-1] == "provenance"


def test_the_page_needs_no_other_file(folder, page):
    pictures = [
        base64.b64decode(source.removeprefix("data:image/png;base64,")) for source in page.values("src")
    ]
    assert pictures == [(folder / f"{kind}-{NAME}.png").read_bytes() for kind in ("benchmark", "cost")]
    assert set(page.values("href")) <= {f"#{name}" for name in page.values("id")}
    assert not {"script", "link"} & {tag for tag, _ in page.tags}


def test_users_text_stays_text(page):
    assert f"Figure 1, {NAME}." in page.text
    assert PROVENANCE["configuration"] in page.text
    assert "i" not in {tag for tag, _ in page.tags}


def test_failures_and_provenance_are_listed(page):
    for words in ("timed-outover <60 s>", "skippedno multigrid here", "out-of-memorypast 4 GB", "runs: 10."):
        assert words in page.text
    for words in ("0123abc", "numpy 2.1", "OpenBLAS 0.3", "Abacus, 2 cores, 8 GB", "8.0 min"):
        assert words in page.text


@pytest.mark.parametrize("name", ["deep", "mine"])
def test_a_study_without_runs_has_a_page(tmp_path, name):
    save(study(["star"]), tmp_path, study=name, commit=None, finished=None)
    main("page", tmp_path, tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert text.count("not tested in this study") == 16
    assert ("Our own targets" in text) == (name == "deep")


def test_markdown_has_a_row_for_each_claim_and_escapes_names(folder):
    lines = verdicts_markdown(folder / "verdicts.csv").splitlines()
    assert lines[0] == "| Claim | Verdict | Finding |" and len(lines) == 10
    assert r"=\<i\>a\|b\&amp;\*" in lines[2]
    assert "| Assembly costs O(log n) | holds with conditions |\n" in verdicts_markdown(
        folder / "verdicts.csv", findings=False
    )
    assert (
        "| at most 15 min on two cores | 8.0 min of measuring, before tables and figures | met |"
        in targets_markdown(folder / "targets.csv")
    )


def test_the_manual_states_each_rule_as_it_is_applied():
    manual = " ".join((Path(__file__).parents[2] / "docs/claims.md").read_text(encoding="utf-8").split())
    for claim in CLAIMS:
        assert claim.CLAIM in manual and claim.RULE in manual
