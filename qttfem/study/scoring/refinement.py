"""Which runs of one solver on one problem refine which, whatever its settings are called."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FINISHED = ("converged", "done")
TOLERANCES = ("eps", "tol")


def settings_of(run: Any) -> dict[str, Any]:
    """The settings that a row of runs.csv ran with, including an ε that the solver chose itself."""
    settings = {key: value for key, value in json.loads(run.settings or "{}").items() if value is not None}
    return settings | {"eps": run.eps} if run.eps > 0 and not run.tol > 0 else settings


def with_energy(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The runs that gave an energy, stalled ones included, for each domain and solver in turn."""
    usable = runs[runs.status.isin([*FINISHED, "stalled"]) & np.isfinite(runs.energy)]
    return (rows for _, rows in usable.groupby(["domain", "solver"], sort=False))


def refinements(runs: pd.DataFrame) -> NDArray[np.bool_]:
    """The matrix (n, n) whose entry [i, j] says that run j refines run i.

    It does if it finished, has no fewer unknowns, and every number among its settings that differs has
    moved the same way, where a tolerance counts by its inverse. So a higher degree on a finer mesh is a
    refinement, and a higher degree on a coarser mesh is not.
    """
    settings = [settings_of(run) for run in runs.itertuples()]
    table = pd.DataFrame([{key: _rank(key, value) for key, value in row.items()} for row in settings])
    kinds = np.array([json.dumps(_kind(row), sort_keys=True) for row in settings])
    numbers = table.fillna(0).to_numpy(dtype=float).reshape(len(runs), table.shape[1])
    moves = numbers[None, :, :] - numbers[:, None, :]
    rises, falls = (moves > 0).any(axis=2), (moves < 0).any(axis=2)

    unknowns = runs.unknowns.fillna(0).to_numpy(dtype=float)
    more, as_many = unknowns[None, :] > unknowns[:, None], unknowns[None, :] == unknowns[:, None]
    finer = (more & ~(rises & falls)) | (as_many & rises & ~falls)
    return finer & (kinds[None, :] == kinds[:, None]) & runs.status.isin(FINISHED).to_numpy()[None, :]


def last_steps(refines: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The entries [i, j] of `refines` for which no run lies between i and j."""
    paths = refines.astype(float)
    return refines & (paths @ paths == 0)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _rank(key: str, value: Any) -> float:
    return 0.0 if not _is_number(value) else -value if key in TOLERANCES else value


def _kind(settings: dict[str, Any]) -> dict[str, Any]:
    """What two runs must share to be compared: the names of their settings, and the values that are words."""
    return {key: None if _is_number(value) else value for key, value in settings.items()}
