"""A study's tables in memory, and the selections of runs that figures and claims share."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from qttfem.io.domains import load_domain
from qttfem.study.richardson import noise, unspoiled
from qttfem.study.tables import COLUMNS, read_table


@dataclass(frozen=True)
class Results:
    """The tables of docs/results.md. `runs` has three more columns: `limit`, `uncertainty` and `error`."""

    folder: Path
    domains: pd.DataFrame
    runs: pd.DataFrame
    traces: pd.DataFrame
    eranks: pd.DataFrame
    assembly: pd.DataFrame
    ordering: pd.DataFrame
    extrapolation: pd.DataFrame

    @classmethod
    def read(cls, folder: str | os.PathLike[str]) -> "Results":
        """Read a study's folder. Every table lists the domains in the study's order."""
        tables = {name: read_table(Path(folder, f"{name}.csv")) for name in COLUMNS}
        place = {name: index for index, name in enumerate(tables["domains"].domain)}
        for name, table in tables.items():
            if "domain" in table:
                tables[name] = table.sort_values("domain", key=lambda names: names.map(place), kind="stable")
        runs, limits = tables["runs"], tables["extrapolation"]
        best = limits[limits.best].set_index("domain")
        runs["limit"] = runs.domain.map(best.energy).astype(float)
        runs["uncertainty"] = runs.domain.map(best.error_estimate).astype(float)
        runs["error"] = runs.energy - runs.limit
        return cls(Path(folder), **tables)

    @cached_property
    def main(self) -> list[str]:
        """The domains that the whole study runs on, as against those that a single block adds."""
        return list(self.domains.domain[self.domains.main])

    @cached_property
    def standard(self) -> pd.DataFrame:
        """The main domains' runs, with one variant of QTT: the midpoint rule and full gluing if they ran."""
        runs = self.runs[self.runs.domain.isin(self.main)]
        variant = (2 * (runs.quadrature != "midpoint") + (runs.glue != "all")).where(runs.quadrature != "")
        return runs[variant.isna() | (variant == variant.groupby(runs.domain).transform("min"))]

    @cached_property
    def curves(self) -> pd.DataFrame:
        """`standard` without ttpy, and without stray ε: those that ran on one grid while their solver has a
        whole curve, or on two while it has a curve with its own choice of ε.
        """
        runs = self.standard[self.standard.solver != "ttpy"]
        series = [runs.domain, runs.solver, runs.eps.where(~runs.eps_auto).fillna(0)]
        grids = runs.groupby(series).vertices.transform("size")
        own_curve = (runs.eps_auto & (grids > 2)).groupby(series[:2]).transform("any")
        return runs[(grids > 1 + own_curve) | (grids.groupby(series[:2]).transform("max") == 1)]

    @cached_property
    def sharpest(self) -> pd.DataFrame:
        """For each domain, quadrature, gluing and d, the converged run of ours with the least `noise`."""
        runs = self.runs[self.runs.solver.isin(["paper", "stable"]) & (self.runs.status == "converged")]
        blur = [noise(run.solver, run.d, run.eps, run.energy) for run in runs.itertuples()]
        runs = runs.assign(noise=np.array(blur, dtype=float))
        best = runs.sort_values("noise").drop_duplicates(["domain", "quadrature", "glue", "d"])
        return runs[runs.index.isin(best.index)]

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Those of `sharpest` that ε has not spoiled, coarsest first, with full gluing where there is any."""
        kept: list[int] = []
        for _, rows in self.sharpest.groupby(["domain", "quadrature"], sort=False):
            rows = rows[rows.glue == ("all" if "all" in set(rows.glue) else "sides")].sort_values("d")
            kept += list(rows.index[unspoiled(rows.energy.to_numpy(), rows.noise.to_numpy())])
        return self.sharpest.loc[kept]

    @cached_property
    def eranks_by_grid(self) -> pd.DataFrame:
        """Each domain's eranks at the ε that has the most grids, and the tightest of those."""
        eranks = self.eranks
        grids = eranks.groupby(["domain", "eps"]).d.transform("size")
        widest = eranks.eps.where(grids == grids.groupby(eranks.domain).transform("max"))
        return eranks[eranks.eps == widest.groupby(eranks.domain).transform("min")]

    def of_built_in(self, table: pd.DataFrame, name: str) -> pd.DataFrame:
        """The rows of `table` for the built-in domain `name`; none if a user's domain has taken the name."""
        domain, listed = load_domain(name), self.domains[self.domains.domain == name]
        same = np.isclose(listed.area, domain.area, rtol=1e-11, atol=0) & (
            listed.source == domain.source.text
        )
        return table[(table.domain == name) & (same & (listed.patches == len(domain.patches))).any()]

    def failures(self) -> pd.DataFrame:
        """Every point of every table that is neither converged nor done, with the `table` it is from."""
        tables = {name: getattr(self, name) for name in ("runs", "eranks", "assembly", "ordering")}
        points = pd.concat([table.assign(table=name) for name, table in tables.items()], ignore_index=True)
        return points[~points.status.isin(["converged", "done"])]
