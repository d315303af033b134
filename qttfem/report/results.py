"""A study's tables in memory, with every run scored."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from qttfem.io.domains import load_domain
from qttfem.io.tables import load_table
from qttfem.study.scoring.accuracy import scored
from qttfem.study.scoring.closed_forms import closed_form, same_problem
from qttfem.study.scoring.race import OURS, contested, race_table, winners
from qttfem.study.scoring.reference import reference_table
from qttfem.study.tables import read_results_table
from qttfem.study.wording import spell

_MEASURED = ("domains", "runs", "traces", "eranks", "assembly", "ordering", "extrapolation")
_REFERENCE_COLUMNS = {"domain": str, "energy": float, "uncertainty": float, "origin": str, "note": str}


@dataclass(frozen=True)
class Results:
    """The tables of docs/results.md, each with the domains in the study's order.

    `runs` also has the columns of `scoring.accuracy.scored` and of `_with_series`.
    """

    folder: Path
    domains: pd.DataFrame
    runs: pd.DataFrame
    traces: pd.DataFrame
    eranks: pd.DataFrame
    assembly: pd.DataFrame
    ordering: pd.DataFrame
    extrapolation: pd.DataFrame
    references: pd.DataFrame

    @classmethod
    def read(cls, folder: str | os.PathLike[str], rescore: bool = False) -> "Results":
        """Read a study's folder. Unless `rescore`, a references.csv in it gives the references."""
        tables = {name: read_results_table(Path(folder, f"{name}.csv"), name) for name in _MEASURED}
        order = {name: index for index, name in enumerate(tables["domains"].domain)}
        for name, table in tables.items():
            if "domain" in table:
                tables[name] = table.sort_values("domain", key=lambda names: names.map(order), kind="stable")
        runs = _with_series(tables["runs"])
        if (stored := Path(folder, "references.csv")).exists() and not rescore:
            references = load_table(stored, _REFERENCE_COLUMNS)
        else:
            known = _closed_forms(Path(folder, "domains"), list(order))
            references = reference_table(tables["domains"], runs, tables["extrapolation"], known)
        return cls(Path(folder), **tables | {"runs": scored(runs, references), "references": references})

    @cached_property
    def main(self) -> list[str]:
        """The domains that the whole study runs on, as against those that a single block adds."""
        return list(self.domains.domain[self.domains.main])

    @cached_property
    def race(self) -> pd.DataFrame:
        """The rows of race.csv, with each label's `place`."""
        return self._placed(race_table(self.runs))

    def winners(self, cost: str = "cpu_seconds") -> pd.DataFrame:
        """The winner on each domain at each `contested` accuracy, with its `place`."""
        return self._placed(winners(contested(self.race), cost))

    def of_built_in(self, table: pd.DataFrame, name: str) -> pd.DataFrame:
        """The rows of `table` for the built-in domain `name`; none if a user's problem has taken the name.

        A snapshot has only the tables, so there the area, the source and the number of patches must tell.
        """
        domain, listed = load_domain(name), self.domains[self.domains.domain == name]
        if (file := self.folder / "domains" / f"{name}.json").exists():
            return table[(table.domain == name) & same_problem(load_domain(file), domain)]
        same = np.isclose(listed.area, domain.area, rtol=1e-11, atol=0)
        same &= (listed.source == domain.source.text) & (listed.patches == len(domain.patches))
        return table[(table.domain == name) & same.any()]

    def failures(self) -> pd.DataFrame:
        """Every point of every table that is neither converged nor done, with the `table` it is from."""
        tables = {name: getattr(self, name) for name in ("runs", "eranks", "assembly", "ordering")}
        points = pd.concat([table.assign(table=name) for name, table in tables.items()], ignore_index=True)
        return points[~points.status.isin(["converged", "done"])]

    def _placed(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(place=table.label.map(dict(zip(self.runs.label, self.runs.place, strict=True))))


def _with_series(runs: pd.DataFrame) -> pd.DataFrame:
    """`runs` with what tells one curve from another.

    `place` numbers our labels, and apart from them the others', in the order of the study. `fixed_eps` is
    ε if the study chose it, and `series` is the label with that ε.
    """
    labels = runs.drop_duplicates("label")
    places = dict(zip(labels.label, labels.groupby(labels.family == OURS).cumcount(), strict=True))
    fixed_eps = runs.eps.where(~runs.eps_auto)
    endings = [f", ε = {spell(eps)}" if eps > 0 else "" for eps in fixed_eps]
    return runs.assign(
        place=runs.label.map(places),
        fixed_eps=fixed_eps,
        series=runs.label + pd.Series(endings, runs.index, str),
    )


def _closed_forms(folder: Path, names: list[str]) -> dict[str, tuple[float, str]]:
    """For the problems that the workflow left in `folder`."""
    files = {name: folder / f"{name}.json" for name in names}
    found = {name: closed_form(load_domain(file)) for name, file in files.items() if file.exists()}
    return {name: known for name, known in found.items() if known}
