"""The race on periodic materials, as the number of periods grows."""

import pandas as pd

from qttfem.report.results import Results
from qttfem.report.selection import periodic
from qttfem.study.scoring.race import OURS
from qttfem.study.wording import counted, duration, listing, spell

PREFERRED_ACCURACY = 1e-5


def periodic_attempts(results: Results) -> tuple[float, pd.DataFrame]:
    """An accuracy, and each entrant's row at it on each periodic domain, with `shape` and `periods`.

    The accuracy is `PREFERRED_ACCURACY`, or the nearest to it that anyone reached. An entrant that ran and
    did not reach it has a row without costs. `spent` is its longest time, or infinite if it ran out of
    memory, and `ending` is that run's status. `binary` says whether the periods are a power of two.
    """
    members = {domain: member for domain in results.domains.domain if (member := periodic(domain))}
    race = results.race[results.race.domain.isin(members)]
    accuracy = max(PREFERRED_ACCURACY, min(race.accuracy, default=0))
    runs = results.runs[results.runs.domain.isin(members) & (results.runs.status != "skipped")]
    keys = ["domain", "label", "solver", "family", "place"]
    runs = runs.assign(spent=runs.cpu_seconds.mask(runs.status == "out-of-memory", float("inf")))
    attempts = runs.sort_values("spent", na_position="first").drop_duplicates(keys, keep="last").sort_index()
    attempts = attempts[[*keys, "spent", "status"]].rename(columns={"status": "ending"})
    arrivals = race[race.accuracy == accuracy].drop(columns=keys[2:]).astype(attempts.dtypes[keys[:2]])
    attempts = attempts.merge(arrivals, how="left")
    shapes = [members[domain][0] for domain in attempts.domain]
    periods = [members[domain][1] for domain in attempts.domain]
    binary = pd.Series([count.bit_count() == 1 for count in periods], attempts.index, bool)
    return accuracy, attempts.assign(shape=shapes, periods=periods, binary=binary)


def crossovers(results: Results) -> str:
    """For each shape, from how many periods we stay the fastest, and how our time grows up to the most."""
    accuracy, attempts = periodic_attempts(results)
    sentences = []
    for name, own in attempts[attempts.binary].sort_values("periods").groupby("shape", sort=False):
        shape = "L-shape" if name == "lshape" else name
        ours = own[own.family == OURS].groupby("periods").cpu_seconds.min().dropna()
        others = own.cpu_seconds.fillna(own.spent)[own.family != OURS].groupby(own.periods).min()
        if len(others):
            sentences.append(f"On the {shape}, to an accuracy of {spell(accuracy)}, {_lead(ours, others)}.")
        if len(ours) > 1:
            sentences.append(
                f"QTT solves the {shape} in {duration(ours.iloc[0])} with {ours.index[0]:,} periods a side, "
                f"and in {duration(ours.iloc[-1])} with {ours.index[-1]:,}."
            )
    if sentences:
        sentences += ["Those numbers of periods are powers of two, which suit the halving of the grid."]
    return " ".join(sentences + _other_periods(attempts, accuracy))


def _lead(ours: pd.Series, others: pd.Series) -> str:
    """From the least times by periods. We are compared only where another solver ran.

    One that did not reach the accuracy is beaten only if it had already spent more than we needed.
    """
    ahead = ours.reindex(others.index) < others
    stays_ahead = ahead.index[ahead[::-1].cummin()[::-1]]
    if len(stays_ahead):
        return f"QTT is ahead of the other solvers from {stays_ahead[0]:,} periods on"
    return f"QTT is not ahead at {others.index[-1]:,} periods, the most that another solver was given"


def _other_periods(attempts: pd.DataFrame, accuracy: float) -> list[str]:
    """How we fare where the periods are no power of two."""
    ours = attempts[~attempts.binary & (attempts.family == OURS)]
    if ours.empty:
        return []
    times = ours.groupby("domain").cpu_seconds.min()
    periods = listing(f"{count:,}" for count in sorted(ours.periods))
    taking = f", taking up to {duration(times.max())}" if times.count() else ""
    return [
        f"With {periods} periods, QTT reaches {spell(accuracy)} on {times.count() or 'none'} of "
        f"{counted(len(times), 'problem')}{taking}."
    ]
