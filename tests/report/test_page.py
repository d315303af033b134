"""The files that end a study: the page and verdicts.csv."""

import base64
import csv
from html.parser import HTMLParser
from pathlib import Path

import pytest
from report.synthetic import PROVENANCE, change, drop, entry, ideal_study, race_study, save, study, sweep

from qttfem.report.__main__ import main
from qttfem.report.claims import CLAIMS, ordering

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
    main("verdicts", folder, folder / "verdicts.csv")
    main("page", folder, folder / "report.html", *figures)
    return folder


@pytest.fixture(scope="module")
def page(folder):
    return Page(folder / "report.html")


def test_the_page_opens_with_the_verdicts_of_the_csv_file(folder, page):
    with (folder / "verdicts.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    opening = page.text[: page.text.index("Rule.")]
    assert len(rows) == 8
    assert f"Of the paper's 8 claims, {[row['verdict'] for row in rows].count('holds')} hold and" in opening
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
    for words in ("timed-outover <60 s>", "skippedno multigrid here", "out-of-memorypast 4 GB"):
        assert words in page.text
    for words in ("0123abc", "numpy 2.1", "OpenBLAS 0.3", "Abacus, 2 cores, 8 GB", "8.0 min"):
        assert words in page.text


def page_of(tables, folder, **provenance):
    save(tables, folder, **provenance)
    main("page", folder, folder / "report.html")
    return " ".join(Page(folder / "report.html").text.split())


def test_a_study_without_runs_has_a_page(tmp_path):
    text = page_of(study(["star"]), tmp_path, commit=None, finished=None)
    assert "it has no race" in text and "claim" not in text


def test_a_race_opens_with_its_question_and_answers_it(tmp_path):
    runs = sweep("qtt", [5e-3, 5e-5], pace=3, max_rank=17, error_estimate=1e-3) + sweep(NAME, [5e-3, 5e-4])
    runs[1] |= {"status": "stalled", "cpu_seconds_min": 5.4, "cpu_seconds_max": 6.6}
    text = page_of(race_study(runs), tmp_path, question="Is <b>mine</b> best?")
    assert f"Is <b>mine</b> best? On blob, {NAME} reaches 1e-3 in 2 s, and qtt takes 3.0× as long" in text
    for words in (
        "faster than the best other solver in none of 2 comparisons",
        f"Our largest loss is 3.0×, to {NAME} (blob",
        "qtt stalled in 1 run, on blob.",
        "covered the true error in 1 of 2 runs, and was too small in 1, on blob.",
        f"1e-3{NAME}3.0× over qtt",
        "Our rank there is 17.",
        "3.0× slower17",
        "6 s ±10%, 70 MB",
    ):
        assert words in text
    assert "claim" not in text


@pytest.mark.parametrize(
    ("their_seconds", "words"),
    [
        ([1, 3, 1, -5], "from 256 periods on"),
        ([1, 3, 9, -1], "not ahead"),
        ([1, 3, 9, 20], "from 16 periods on"),
        ([3, 3, 3, 1], "not ahead"),
    ],
)
def test_a_periodic_study_says_where_qtt_gets_ahead(tmp_path, their_seconds, words):
    """A negative time is that of a run which was too coarse."""
    names = [f"square-{periods}-periods" for periods in (4, 16, 64, 256)]
    runs = [entry("qtt", 1e-6, 2, 1, name) for name in names]
    runs += [
        entry("fem", 1e-6 if time > 0 else 1, abs(time), 1, name)
        for name, time in zip(names, their_seconds, strict=True)
    ]
    runs += [entry("qtt", 0, 9, 1, "square-1000-periods", energy=None, status="timed-out")]
    text = page_of(race_study(runs), tmp_path)
    assert "With 1,000 periods, QTT reaches 1e-5 on none of 1 problem." in text
    assert "1,0001e-5–ran out of time" in text
    assert words in text and "in 2 s with 4 periods a side, and in 2 s with 256." in text


def test_a_large_reference_energy_keeps_its_digits(tmp_path):
    assert "18036.123456789" in page_of(race_study(sweep("qtt", [1e-3]), 18036.123456789), tmp_path)


def test_only_the_claims_that_a_study_tests_are_shown(tmp_path):
    text = page_of(drop(ideal_study(["star"]), "ordering", "d > 0"), tmp_path)
    assert [claim.CLAIM in text for claim in CLAIMS] == [claim is not ordering for claim in CLAIMS]


def test_the_manual_states_each_rule_as_it_is_applied():
    manual = " ".join((Path(__file__).parents[2] / "docs/claims.md").read_text(encoding="utf-8").split())
    for claim in CLAIMS:
        assert claim.CLAIM in manual and claim.RULE in manual
