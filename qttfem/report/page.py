"""The report: one HTML page that needs no other file, no script and no network."""

import base64
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from qttfem.plots.series import spell
from qttfem.report.claims import CLAIMS
from qttfem.report.claims.verdict import Rows, Verdict
from qttfem.report.figures import KINDS, split_name
from qttfem.report.results import Results
from qttfem.report.text import MISSING, duration, number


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


def render_page(
    results: Results, targets: pd.DataFrame, provenance: Mapping[str, Any], figures: Iterable[Path]
) -> str:
    """The page, with the PNG files `figures` inside it. Each stands by the first claim that uses it."""
    judgements = [claim.judge(results) for claim in CLAIMS]
    uses = [
        claim.FIGURES if judgement.verdict != Verdict.UNTESTED else ()
        for claim, judgement in zip(CLAIMS, judgements, strict=True)
    ]
    # The page's sections in order; a kind of figure is shown in the first that names it.
    sections = [("cost",) if provenance["study"] == "deep" else (), *uses, tuple(KINDS)]
    shown = _place(sections, list(figures))
    pictures = [picture for section in shown for picture in section]
    claims = [
        {
            "claim": claim.CLAIM,
            "rule": claim.RULE,
            "judgement": judgement,
            "pictures": own,
            "links": [picture for picture in pictures if picture.kind in used and picture not in own],
        }
        for claim, judgement, used, own in zip(CLAIMS, judgements, uses, shown[1:-1], strict=True)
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
        facts=_facts(provenance),
        claims=claims,
        targets=targets.to_dict("records"),
        target_pictures=shown[0],
        other_pictures=shown[-1],
        limits=_limits(results),
        failures=_failures(results),
        solves=len(results.runs),
        domains=list(results.domains.domain),
    )


def _place(sections: list[tuple[str, ...]], figures: list[Path]) -> list[list[_Picture]]:
    """Number the figures in the order of the page, and give each to the first section that names its kind."""
    waiting = {path: split_name(path.stem) for path in figures}
    placed: list[list[_Picture]] = []
    for kinds in sections:
        placed.append([])
        for path in [path for kind in kinds for path in waiting if waiting[path][0] == kind]:
            kind, domain = waiting.pop(path)
            placed[-1].append(_Picture(len(figures) - len(waiting), kind, domain, path.read_bytes()))
    return placed


def _limits(results: Results) -> Rows:
    rows = []
    for domain in results.domains.domain:
        series = results.extrapolation[results.extrapolation.domain == domain]
        for limit in series.sort_values(["best", "eps"], ascending=[False, True]).head(1).itertuples():
            rows.append(
                {
                    "Domain": domain,
                    "Energy": number(limit.energy, ".13g"),
                    "Error estimate": number(limit.error_estimate, ".1e"),
                    "Order": number(limit.order, ".3f"),
                    "Solver": limit.solver,
                    "Levels d": limit.levels or MISSING,
                    "Note": limit.reason or MISSING,
                }
            )
    return rows


def _failures(results: Results) -> Rows:
    rows = []
    for point in results.failures().itertuples():
        parts = (point.solver, point.quadrature, "sides only" if point.glue == "sides" else "")
        rows.append(
            {
                "Domain": point.domain,
                "Job": ", ".join(filter(None, parts)) if point.table == "runs" else point.table,
                "d": number(point.d),
                "ε": spell(point.eps) if point.eps > 0 else MISSING,
                "Vertices": number(point.vertices, ",.0f"),
                "Status": point.status,
                "Reason": point.reason,
            }
        )
    return rows


def _facts(provenance: Mapping[str, Any]) -> dict[str, str]:
    machine = provenance["machine"]
    return {
        "Commit": provenance["commit"] or "not run from a checkout",
        "Finished": provenance["finished"] or MISSING,
        "Total time": f"{duration(provenance['total_seconds'])} by the clock, for {provenance['jobs']} jobs "
        f"that took {duration(provenance['job_seconds'])} in all",
        "Machine": f"{machine['processor']}, {machine['cores']} cores, {machine['memory_mb'] / 1024:.0f} GB; "
        f"{machine['system']}",
        "BLAS": provenance["blas"],
        "Versions": ", ".join(f"{name} {version}" for name, version in provenance["versions"].items()),
    }
