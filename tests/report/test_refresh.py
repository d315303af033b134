"""The command that writes the published studies into the README and the manual."""

import pytest
from report.synthetic import entry, ideal_study, race_study, save, sweep

from qttfem import InputError
from qttfem.report.refresh import published, refresh, refreshed

NAME = "=<i>a|b&amp;*"


def block(request):
    return f"Before.\n\n<!-- results: {request} -->\nStale.\n<!-- end -->\n\nAfter.\n"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("checkout")
    periodic = [
        entry("qtt", 1e-6, 2, 1, "square-4-periods", max_rank=9),
        entry("fem", 1e-2, 1, 1, "square-4-periods"),
    ]
    for name, tables in {
        "paper": ideal_study(["star"]),
        "deep": race_study(
            sweep("qtt", [5e-3, 5e-5], 3, domain="star") + sweep(NAME, [5e-3, 5e-4], domain="star")
        ),
        "microstructure": race_study(periodic),
    }.items():
        (root / "results/published" / name).mkdir(parents=True)
        save(tables, root / "results/published" / name)
    (root / "figures/published").mkdir(parents=True)
    return root


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ("verdicts paper", "| Assembly costs O(log n) | holds |"),
        (
            "duels deep/star/1e-3",
            r"| 6 s, 70 MB | 2 s, 70 MB: =\<i\>a\|b\&amp;\* with size 2 | 3.0× slower |",
        ),
        ("duels deep/star/1e-4,1e-9", "| star | 1e-4 | 6 s, 70 MB | – | – |\n| star | 1e-9 | – | – | – |"),
        ("finest deep star", "| size 2 | 5e-4 | 2 s | 70 MB | qtt, 6 s: 3.0× slower |"),
        ("overview deep", "| star | 1e-4 | qtt, 6 s | 1e-4 | 6 s | – | alone |"),
        ("periods microstructure", "| square | 4 | 1e-5 | 9 | 2 s, 60 MB | not reached |"),
        ("answer deep", "qtt takes 3.0× as long"),
        ("findings paper", "**5. Assembly costs O(log n): holds.** For n vertices"),
        ("picture deep a.png Two words", "![Two words](a.png)"),
        ("picture nist a.png Two words", "The study nist has not been published."),
        ("machines deep", "Abacus"),
        ("overview nist", "The study nist has not been published."),
    ],
)
def test_a_block_is_made_from_the_runs(root, request_, words):
    page = refreshed(block(request_), published(root))
    assert words in page and "Stale" not in page
    assert page.startswith("Before.\n") and page.endswith("After.\n")
    assert refreshed(page, published(root)) == page


def test_a_misspelt_block_is_refused(root):
    with pytest.raises(InputError, match="the kinds of block are answer"):
        refreshed(block("anwser deep"), published(root))


def test_one_command_rewrites_the_pages_and_draws_the_summary(root):
    (root / "README.md").write_text(block("overview deep"))
    refresh(root)
    assert "| star |" in (root / "README.md").read_text()
    assert (root / "figures/published/summary.png").read_bytes().startswith(b"\x89PNG")
