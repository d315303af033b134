"""The race on periodic materials, as the number of periods grows."""

import pandas as pd

from qttfem.report.results import Results
from qttfem.report.selection import periodic
from qttfem.study.scoring.race import OURS
from qttfem.study.wording import duration, spell

PREFERRED_ACCURACY = 1e-5


def periodic_attempts(results: Results) -> tuple[float, pd.DataFrame]:
    """An accuracy, and each entrant's row at it on each periodic domain, with `shape` and `periods`.

    The accuracy is `PREFERRED_ACCURACY`, or the nearest to it that anyone reached. An entrant that ran and
    did not reach it has a row without costs. `spent` is its longest time, or infinite if it ran out of
    memory. `binary` says whether the periods are a power of two.
    """
    members = {domain: member for domain in results.domains.domain if (member := periodic(domain))}
    race = results.race[results.race.domain.isin(members)]
    accuracy = max(PREFERRED_ACCURACY, min(race.accuracy, default=0))
    runs = results.runs[results.runs.domain.isin(members) & (results.runs.status != "skipped")]
    keys = ["domain", "label", "solver", "family", "place"]
    runs = runs.assign(spent=runs.cpu_seconds.mask(runs.status == "out-of-memory", float("inf")))
    attempts = runs.groupby(keys, sort=False, as_index=False).spent.max()
    arrivals = race[race.accuracy == accuracy].drop(columns=keys[2:]).astype(attempts.dtypes[keys[:2]])
    attempts = attempts.merge(arrivals, how="left")
    shapes = [members[domain][0] for domain in attempts.domain]
    periods = [members[domain][1] for domain in attempts.domain]
    binary = pd.Series([count.bit_count() == 1 for count in periods], attempts.index, bool)
    return accuracy, attempts.assign(shape=shapes, periods=periods, binary=binary)


def crossovers(results: Results) -> str:
    """For each shape, the periods from which we stay the fastest, and how our time grows up to the most.

    Only powers of two count, and we are compared only where another solver ran. One that did not reach the
    accuracy is beaten only if it had already spent more than we needed.
    """
    accuracy, attempts = periodic_attempts(results)
    sentences = []
    for shape, own in attempts[attempts.binary].sort_values("periods").groupby("shape", sort=False):
        ours = own[own.family == OURS].groupby("periods").cpu_seconds.min().dropna()
        others = own.cpu_seconds.fillna(own.spent)[own.family != OURS].groupby(own.periods).min()
        if len(ours) > 1:
            sentences.append(
                f"On the {shape}, QTT reaches {spell(accuracy)} in {duration(ours.iloc[0])} with "
                f"{ours.index[0]:,} periods a side, and in {duration(ours.iloc[-1])} "
                f"with {ours.index[-1]:,}."
            )
        if len(others):
            ahead = ours.reindex(others.index) < others
            stays_ahead = ahead.index[ahead[::-1].cummin()[::-1]]
            sentences.append(
                f"QTT is ahead of the other solvers on the {shape} from {stays_ahead[0]:,} periods on."
                if len(stays_ahead)
                else f"QTT is not ahead on the {shape} at {others.index[-1]:,} periods, the most that "
                "another solver was given."
            )
    return " ".join(sentences)
