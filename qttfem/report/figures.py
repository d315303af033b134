"""A study's figures by name: which rows each one is drawn from, and its caption."""

from matplotlib.figure import Figure

import qttfem
from qttfem.plots.cost import draw_cost
from qttfem.plots.periods import draw_periods
from qttfem.plots.race import draw_race
from qttfem.plots.winners import draw_winners
from qttfem.report.kind import CROSSES, Kind, on
from qttfem.report.paper_figures import PAPER_KINDS
from qttfem.report.periods import periodic_attempts
from qttfem.report.results import Results
from qttfem.report.selection import pictured
from qttfem.study.scoring.race import is_comparable


def draw_figure(name: str, results: Results) -> Figure:
    """The figure whose file has the stem `name`: a kind, or a kind, a hyphen and a domain."""
    kind, domain = split_name(name)
    return KINDS[kind].draw(results, domain)


def split_name(name: str) -> tuple[str, str]:
    """A figure's kind and its domain, which is empty if it has none. No kind has a hyphen."""
    kind, _, domain = name.partition("-")
    return kind, domain


def _domains(results: Results, _: str) -> Figure:
    from qttfem.plots.domains import draw_domains  # Only this figure pays for the import of the solvers.

    def solution_or_domain(name: str) -> qttfem.Solution | qttfem.Domain:
        solution = results.folder / "solutions" / f"{name}.npz"
        if solution.stat().st_size:
            return qttfem.load_solution(solution)
        return qttfem.load_domain(results.folder / "domains" / f"{name}.json")

    return draw_domains({name: solution_or_domain(name) for name in pictured(results.domains.domain)})


def _cost(results: Results, domain: str) -> Figure:
    runs = on(results.runs, domain)
    return draw_cost(domain, runs[is_comparable(runs)])


def _race(results: Results, cost: str) -> Figure:
    """A domain that only a block names, for a single run, has nothing to compare."""
    race, domains = results.race, results.domains
    runs = results.runs.domain.value_counts()
    shown = race.domain.isin(domains.domain[domains.main]) | race.domain.isin(runs.index[runs > 1])
    return draw_race(race[shown], cost)


def _periods(results: Results, _: str) -> Figure:
    accuracy, attempts = periodic_attempts(results)
    return draw_periods(attempts, accuracy)


RACE_KINDS = {
    "periods": Kind(
        _periods,
        "What one accuracy costs as the material's periods get more and finer. Each entrant is shown by its "
        "cheapest run that reached the accuracy.",
    ),
    "winners": Kind(
        lambda results, _: draw_winners(results.winners(), results.winners("peak_mb")),
        "Who wins where. The colour names the winner, and our methods are blue or violet. The number is the "
        "next solver's cost over the winner's. “Alone” means that no other solver's runs got there, and "
        "“tie” that their repeated times overlap. "
        "A row begins at the coarsest accuracy that a run was made for.",
    ),
    "race_time": Kind(
        lambda results, _: _race(results, "cpu_seconds"),
        "The least time in which each entrant reached each accuracy. The lowest curve wins. A time is the "
        "median of its repeats, and a bar spans them.",
    ),
    "race_memory": Kind(
        lambda results, _: _race(results, "peak_mb"),
        "The least memory with which each entrant reached each accuracy, imported libraries included.",
    ),
    "cost": Kind(
        _cost,
        "Every run on this domain; lower left is better. A line shows the accuracy that an entrant is "
        f"credited with, so a dot below it is a run whose error was small by luck. {CROSSES}",
    ),
}
KINDS = {
    **RACE_KINDS,
    "domains": Kind(_domains, "The domains with their patches, and a coarse solution u."),
    **PAPER_KINDS,
}
