"""Bring the README and the manual up to date with the published studies: `python -m qttfem.report.refresh`.

It redraws figures/published/summary.png, and rewrites whatever stands between a line
`<!-- results: KIND ARGUMENT ... -->` and the next `<!-- end -->`. `KINDS` has the kinds.
"""

import json
import re
import textwrap
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.plots.style import save_figure
from qttfem.plots.summary import draw_summary
from qttfem.report import race_tables
from qttfem.report.answer import answer
from qttfem.report.claims import verdict_table
from qttfem.report.kind import on
from qttfem.report.markdown import escape, markdown_table
from qttfem.report.periods import periodic_attempts
from qttfem.report.results import Results
from qttfem.report.run_tables import facts

type Studies = Callable[[str], Results]
"""Gives a published study by its name."""

_BLOCK = re.compile(r"(<!-- results: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def _wrapped(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(textwrap.fill(text, 120, break_on_hyphens=False) for text in paragraphs)


def _answer(studies: Studies, study: str) -> str:
    return _wrapped(map(escape, answer(studies(study))))


def _findings(studies: Studies, study: str) -> str:
    return _wrapped(
        f"**{row.number}. {escape(row.claim)}: {row.verdict}.** {escape(row.finding)}"
        for row in verdict_table(studies(study)).itertuples()
    )


def _picture(studies: Studies, study: str, path: str, *description: str) -> str:
    """The picture at `path`, once the study that draws it is published."""
    studies(study)
    return f"![{' '.join(description)}]({path})"


def _verdicts(studies: Studies, study: str) -> str:
    verdicts = verdict_table(studies(study)).itertuples()
    return markdown_table([{"Claim": row.claim, "Verdict": row.verdict} for row in verdicts])


def _duels(studies: Studies, *cases: str) -> str:
    """Each case is STUDY/DOMAIN/ACCURACY, where several accuracies may be joined by commas."""
    rows = []
    for study, domain, accuracies in (case.split("/") for case in cases):
        rows += race_tables.duel_rows(studies(study), domain, [float(one) for one in accuracies.split(",")])
    return markdown_table(rows)


def _machines(studies: Studies, *names: str) -> str:
    rows = []
    for name in names:
        stated = facts(json.loads((studies(name).folder / "provenance.json").read_text(encoding="utf-8")))
        rows.append({"Study": name, "Machine": stated["Machine"], "Measuring took": stated["Total time"]})
    return markdown_table(rows)


KINDS: dict[str, Callable[..., str]] = {
    "answer": _answer,
    "verdicts": _verdicts,
    "findings": _findings,
    "picture": _picture,
    "duels": _duels,
    "machines": _machines,
    "overview": lambda studies, study: markdown_table(race_tables.overview_rows(studies(study))),
    "periods": lambda studies, study: markdown_table(race_tables.period_rows(studies(study))),
    "scaling": lambda studies, study: markdown_table(race_tables.scaling_rows(studies(study))),
    "finest": lambda studies, study, *domains: markdown_table(
        race_tables.finest_rows(studies(study), list(domains))
    ),
}


def published(root: Path) -> Studies:
    """The studies in `root`/results/published, each read once."""

    @cache
    def study(name: str) -> Results:
        if not (folder := root / "results/published" / name).is_dir():
            raise FileNotFoundError(f"The study {name} has not been published.")
        return Results.read(folder)

    return study


def refreshed(page: str, studies: Studies) -> str:
    """The text of a page, with each of its blocks made anew."""

    def block(match: re.Match[str]) -> str:
        kind, *arguments = match[2].split()
        if kind not in KINDS:
            raise InputError(f"{match[1].strip()}: the kinds of block are {', '.join(KINDS)}")
        try:
            contents = KINDS[kind](studies, *arguments)
        except FileNotFoundError as absence:
            contents = str(absence)
        return f"{match[1]}\n{contents}\n\n{match[3]}"

    return _BLOCK.sub(block, page)


def refresh(root: Path) -> None:
    """Rewrite the pages of the checkout at `root`, and its summary figure."""
    studies = published(root)
    for page in (root / "README.md", *sorted(root.glob("docs/*.md"))):
        before = page.read_text(encoding="utf-8")
        if (after := refreshed(before, studies)) != before:
            with atomic(page) as partial:
                partial.write_text(after, encoding="utf-8")
            print(f"Rewrote {page}.")
    try:
        accuracy, attempts = periodic_attempts(studies("microstructure"))
        figure = draw_summary(
            on(studies("deep").race, "star"), attempts[attempts["shape"] == "square"], accuracy
        )
    except FileNotFoundError as absence:
        print(f"{absence} So the summary figure was not drawn.")
    else:
        save_figure(figure, root / "figures/published/summary.png")


if __name__ == "__main__":
    refresh(Path())
