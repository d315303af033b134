"""The report: one HTML page that needs no other file, no script and no network."""

import base64
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from qttfem.report import race_tables
from qttfem.report.answer import answer
from qttfem.report.claims import CLAIMS, tally
from qttfem.report.claims.verdict import Verdict
from qttfem.report.figures import KINDS, RACE_KINDS, split_name
from qttfem.report.paper import METHODS, PAPER_SOLVERS
from qttfem.report.results import Results
from qttfem.report.run_tables import estimate_rows, facts, failure_rows, limit_rows
from qttfem.study.wording import counted

CLAIMS_QUESTION = "Which of the paper's claims hold?"
RACE_QUESTION = "Which solver is the fastest to each accuracy?"


@dataclass(frozen=True)
class _Picture:
    number: int
    kind: str
    domain: str
    png: bytes

    @property
    def caption(self) -> str:
        return KINDS[self.kind].caption

    @property
    def data(self) -> str:
        return base64.b64encode(self.png).decode()

    @property
    def width(self) -> int:
        """In CSS pixels, at one scale for all figures. A PNG file has its width at bytes 16 to 19."""
        return round(0.6 * int.from_bytes(self.png[16:20]))


def render_page(results: Results, provenance: Mapping[str, Any], figures: Iterable[Path]) -> str:
    """The page, with the PNG files `figures` inside it.

    The claims come first in a study that runs the paper's own method or has no race, and otherwise the race.
    """
    judged = [(number, claim, claim.judge(results)) for number, claim in enumerate(CLAIMS, start=1)]
    tested = [entry for entry in judged if entry[2].verdict != Verdict.UNTESTED]
    claims_lead = bool(tested) and (results.race.empty or bool((results.runs.solver == METHODS[0]).any()))

    claim_sections = {f"claim {number}": claim.FIGURES for number, claim, _ in tested}
    race_sections = {"answer": ("periods", "winners"), "race": tuple(RACE_KINDS)}
    sections = claim_sections | race_sections if claims_lead else race_sections | claim_sections
    shown = _place(sections | {"problems": ("domains",), "further": tuple(KINDS)}, list(figures))
    pictures = [picture for section in shown.values() for picture in section]
    claims = [
        {
            "number": number,
            "claim": claim.CLAIM,
            "rule": claim.RULE,
            "judgement": judgement,
            "pictures": (own := shown[f"claim {number}"]),
            "links": [
                picture for picture in pictures if picture.kind in claim.FIGURES and picture not in own
            ],
        }
        for number, claim, judgement in tested
    ]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("qttfem.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html.j2").render(
        provenance=provenance,
        question=provenance.get("question") or (CLAIMS_QUESTION if claims_lead else RACE_QUESTION),
        claims=claims,
        tally=tally([judgement.verdict for *_, judgement in judged]),
        claims_lead=claims_lead,
        only_paper_rivals=set(results.runs.solver) <= PAPER_SOLVERS,
        shown=shown,
        answer=answer(results),
        overview=race_tables.overview_rows(results),
        periods=race_tables.period_rows(results),
        heats={
            domain: (race_tables.winner_rows(results, domain), race_tables.cost_rows(results, domain))
            for domain in results.race.domain.unique()
        },
        finest=race_tables.finest_rows(results),
        scaling=race_tables.scaling_rows(results),
        references=race_tables.reference_rows(results),
        estimates=estimate_rows(results),
        limits=limit_rows(results),
        failures=failure_rows(results),
        facts=facts(provenance),
        size=f"{counted(len(results.runs), 'run')} on {counted(len(results.domains), 'problem')}",
    )


def _place(sections: Mapping[str, tuple[str, ...]], figures: list[Path]) -> dict[str, list[_Picture]]:
    """Number the figures in the order of the page, and give each to the first section that names its kind."""
    waiting = {path: split_name(path.stem) for path in figures}
    placed: dict[str, list[_Picture]] = {section: [] for section in sections}
    for section, kinds in sections.items():
        for path in [path for kind in kinds for path in waiting if waiting[path][0] == kind]:
            kind, domain = waiting.pop(path)
            placed[section].append(_Picture(len(figures) - len(waiting), kind, domain, path.read_bytes()))
    return placed
