"""Which figures a study gets. The workflow asks before any job runs, so this imports nothing heavy."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from qttfem.report.paper import COMPARED, METHODS, PAPER_SOLVERS, PUBLISHED_ENERGY

if TYPE_CHECKING:
    from qttfem.study.study import Study

FEW_DOMAINS = 6  # With more, the figures that have a panel for each domain serve better than a figure each.


def figure_names(study: Study) -> list[str]:
    """The stems of the study's figure files: those for which it measures something."""
    solvers = {point.settings["solver"] for point in study.points.values() if point.solves}
    return ["domains", *_race_figures(study, solvers), *_paper_figures(study, solvers)]


def _race_figures(study: Study, solvers: set[str]) -> list[str]:
    if not solvers:
        return []
    names = ["winners", "race_time", "race_memory"]
    if len(study.domains) <= FEW_DOMAINS or solvers <= PAPER_SOLVERS:
        names += [f"cost-{domain}" for domain in study.domains]
    if any(map(periodic, study.all_domains)):
        names += ["periods"]
    return names


def _paper_figures(study: Study, solvers: set[str]) -> list[str]:
    """Method `stable` alone, in a race against other solvers, does not make the paper's comparison."""
    kinds = {point.kind for point in study.points.values()}
    compared = solvers & set(COMPARED)
    compares = bool(compared) and (compared != {"stable"} or solvers <= PAPER_SOLVERS)
    has_method = bool(solvers & set(METHODS))
    names: list[str] = [kind for kind in ("eranks", "assembly", "ordering") if kind in kinds]
    if compares or "eranks" in kinds:
        names += [f"benchmark-{domain}" for domain in study.domains]
    if compares:
        names += ["memory", "working_memory"]
    if has_method:
        names += ["order", "bounds"]
    if ((compares and has_method) or "eranks" in kinds) and PUBLISHED_ENERGY.keys() & set(study.all_domains):
        names += ["published"]
    return names


def periodic(domain: str) -> tuple[str, int] | None:
    """The shape and the periods of a domain named SHAPE-N-periods, or None for any other name."""
    match = re.fullmatch(r"(.+)-([1-9]\d{0,17})-periods", domain)
    return (match[1], int(match[2])) if match else None


def pictured(domains: Iterable[str]) -> list[str]:
    """The domains whose solution is drawn. Of each periodic shape, only that with the fewest periods is."""
    members = {domain: periodic(domain) for domain in domains}
    family = [member for member in members.values() if member]
    return [
        domain
        for domain, member in members.items()
        if not member or member == min(other for other in family if other[0] == member[0])
    ]
