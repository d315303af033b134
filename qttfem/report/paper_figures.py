"""The figures behind the paper's claims: which rows each one is drawn from, and its caption."""

import pandas as pd
from matplotlib.figure import Figure

from qttfem.plots.assembly import draw_assembly
from qttfem.plots.benchmark import draw_benchmark
from qttfem.plots.bounds import draw_bounds
from qttfem.plots.eranks import draw_eranks
from qttfem.plots.memory import draw_memory
from qttfem.plots.order import draw_order
from qttfem.plots.ordering import draw_ordering
from qttfem.plots.published import draw_published
from qttfem.plots.working_memory import draw_working_memory
from qttfem.report.claims import published
from qttfem.report.claims.selections import (
    clean_levels,
    discretisations,
    eranks_by_grid,
    error_curves,
    grid_curves,
    memory_curves,
)
from qttfem.report.kind import CROSSES, Kind, on
from qttfem.report.results import Results


def _benchmark(results: Results, domain: str) -> Figure:
    tables = (error_curves(results), results.eranks, memory_curves(results))
    return draw_benchmark(domain, *(on(table, domain) for table in tables))


def _eranks(results: Results, _: str) -> Figure:
    shown = "star" if "star" in results.main else next(iter(results.main), "")
    midpoint, _gauss, linear = discretisations(results).values()
    return draw_eranks(eranks_by_grid(results), on(midpoint, shown), on(linear, shown))


def _published(results: Results, _: str) -> Figure:
    energies = published.compare_energies(results)
    eranks = published.compare_eranks(results)
    return draw_published(energies[energies.comparable], eranks, published.ENERGY_TOLERANCE)


def _measurable(methods: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {name: runs.dropna(subset="reference") for name, runs in methods.items()}


PAPER_KINDS = {
    "order": Kind(
        lambda results, _: draw_order(clean_levels(results).dropna(subset="reference")),
        "The energy error on the grids where the solver's own error is small beside it.",
    ),
    "benchmark": Kind(
        _benchmark,
        "The paper's benchmark. An error curve leaves the slope of second order where the tolerance ε is "
        "too loose for the grid. The erank is a tensor train's mean rank, and B is the system's matrix. "
        f"Peak memory is that of a fresh process, with its imported libraries. {CROSSES}",
    ),
    "working_memory": Kind(
        lambda results, _: draw_working_memory(grid_curves(results)),
        f"Peak memory less the memory that the process held after its imports. {CROSSES}",
    ),
    "memory": Kind(
        lambda results, _: draw_memory(grid_curves(results), results.traces),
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
        lambda results, _: draw_bounds(_measurable(discretisations(results))),
        "The energy error with its sign. An upper bound stays above the zero line.",
    ),
    "published": Kind(
        _published, "Our energies and eranks beside those in the authors' repository and in their plot."
    ),
}
