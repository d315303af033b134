"""A study's figures by name: which rows each one is drawn from, and its caption."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

import qttfem
from qttfem.plots.assembly import draw_assembly
from qttfem.plots.benchmark import draw_benchmark
from qttfem.plots.bounds import draw_bounds
from qttfem.plots.cost import draw_cost
from qttfem.plots.domains import draw_domains
from qttfem.plots.eranks import draw_eranks
from qttfem.plots.memory import draw_memory
from qttfem.plots.order import draw_order
from qttfem.plots.ordering import draw_ordering
from qttfem.plots.published import draw_published
from qttfem.plots.working_memory import draw_working_memory
from qttfem.report.claims import published
from qttfem.report.results import Results


@dataclass(frozen=True)
class Kind:
    draw: Callable[[Results, str], Figure]
    """From the results and, if the kind has a figure for each domain, the domain's name."""
    caption: str


def draw_figure(name: str, results: Results) -> Figure:
    """The figure whose file has the stem `name`: a kind, or a kind, a hyphen and a domain."""
    kind, domain = split_name(name)
    return KINDS[kind].draw(results, domain)


def split_name(name: str) -> tuple[str, str]:
    """A figure's kind and its domain, which is empty if it has none. No kind has a hyphen."""
    kind, _, domain = name.partition("-")
    return kind, domain


def _on(table: pd.DataFrame, domain: str) -> pd.DataFrame:
    return table[table.domain == domain]


def _domains(results: Results, _: str) -> Figure:
    paths = {name: results.folder / "solutions" / f"{name}.npz" for name in results.domains.domain}
    return draw_domains({name: qttfem.load_solution(path) for name, path in paths.items()})


def _eranks(results: Results, _: str) -> Figure:
    shown = "star" if "star" in results.main else next(iter(results.main), "")
    return draw_eranks(results.eranks_by_grid, _on(results.levels, shown), _on(results.runs, shown))


def _cost(results: Results, domain: str) -> Figure:
    runs = results.standard
    return draw_cost(
        domain, _on(runs[runs.index.isin(results.curves.index) | (runs.solver == "ttpy")], domain)
    )


def _published(results: Results, _: str) -> Figure:
    energies = published.compare_energies(results)
    eranks = published.compare_eranks(results)
    return draw_published(energies[energies.comparable], eranks, published.ENERGY_TOLERANCE)


_CROSSES = "A cross is a failed run; on the top edge, it left no value."

KINDS = {
    "domains": Kind(_domains, "The domains with their patches, and the solution u of −Δu = f."),
    "order": Kind(
        lambda results, _: draw_order(results.levels[results.levels.limit.notna()]),
        "Distance from the extrapolated energy, on the levels that ε has not spoiled.",
    ),
    "benchmark": Kind(
        lambda results, domain: draw_benchmark(
            domain, _on(results.curves, domain), _on(results.eranks, domain)
        ),
        "The error is the distance from the extrapolated energy; a curve leaves the second-order slope "
        f"where ε starts to spoil it. Peak memory is that of a fresh process, imports included. {_CROSSES}",
    ),
    "working_memory": Kind(
        lambda results, _: draw_working_memory(results.curves),
        f"Peak memory less the memory that the process held after its imports. {_CROSSES}",
    ),
    "memory": Kind(
        lambda results, _: draw_memory(results.curves, results.traces),
        "Memory over time in the largest run of each series, sampled by memory-profiler. Sampling can miss a "
        "short peak. A marker is the end of a run, and a cross the end of one that failed.",
    ),
    "eranks": Kind(
        _eranks,
        "(a) Effective ranks of a patch's stiffness matrix A_m and of the diagonal and off-diagonal blocks "
        "of B, averaged over the patches. (b) Those of B, of the force vector g and of its parts g_m. "
        "Colour gives the operator and the marker gives the domain. (c) The energy as the grid is refined.",
    ),
    "assembly": Kind(
        lambda results, _: draw_assembly(results.assembly),
        "Time to build B and g. On these axes a cost of O(log n) is a straight line.",
    ),
    "ordering": Kind(
        lambda results, _: draw_ordering(results.ordering),
        "The largest rank of the same matrix B with its nodes in two orders.",
    ),
    "bounds": Kind(
        lambda results, _: draw_bounds(results.levels[results.levels.limit.notna()], results.runs),
        "Signed distance from the extrapolated energy. An upper bound stays above the zero line.",
    ),
    "published": Kind(
        _published, "Our energies and eranks beside those in the authors' repository and in their plot."
    ),
    "cost": Kind(
        _cost,
        "What accuracy costs; lower left is better. Our time counts assembly, every coarser level and the "
        "energy. DOLFINx's leaves out meshing and form compilation, and ttpy's leaves out assembly. "
        "ttpy's points include every ε that ran. Errors below that of the extrapolation are not resolved. "
        f"{_CROSSES}",
    ),
}
