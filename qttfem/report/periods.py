"""The race on periodic materials, as the number of periods grows."""

import pandas as pd

from qttfem.report.results import Results
from qttfem.report.selection import periodic

PREFERRED_ACCURACY = 1e-5


def periodic_attempts(results: Results) -> tuple[float, pd.DataFrame]:
    """An accuracy, and each entrant's row at it on each periodic domain, with `shape` and `periods`.

    The accuracy is `PREFERRED_ACCURACY`, or the nearest to it that anyone reached. An entrant that ran and
    did not reach it has a row without costs.
    """
    members = {domain: member for domain in results.domains.domain if (member := periodic(domain))}
    race = results.race[results.race.domain.isin(members)]
    accuracy = max(PREFERRED_ACCURACY, min(race.accuracy, default=0))
    runs = results.runs[results.runs.domain.isin(members) & (results.runs.status != "skipped")]
    keys = ["domain", "label", "solver", "family", "place"]
    attempts = runs[keys].drop_duplicates(keys[:2])
    arrivals = race[race.accuracy == accuracy].drop(columns=keys[2:]).astype(attempts.dtypes[keys[:2]])
    attempts = attempts.merge(arrivals, how="left")
    shapes, periods = ([members[domain][part] for domain in attempts.domain] for part in (0, 1))
    return accuracy, attempts.assign(shape=shapes, periods=periods)
