"""The race as tables for people, which the page and the manual share."""

import json
from typing import Any

import pandas as pd

from qttfem.report.answer import duel_table
from qttfem.report.kind import on
from qttfem.report.periods import periodic_attempts
from qttfem.report.results import Results
from qttfem.study.scoring.race import OURS, entered, finest_runs, ratio, winners
from qttfem.study.scoring.scaling import scaling_table
from qttfem.study.wording import MISSING, Rows, duration, factor, number, spell


def overview_rows(results: Results) -> Rows:
    """For each problem, the winner at the finest accuracy that was reached, and how far we got."""
    rows = []
    for winner in results.winners().drop_duplicates("domain", keep="last").itertuples():
        row = {
            "Problem": winner.domain,
            "Finest accuracy": spell(winner.accuracy),
            "Fastest to it": winner.label,
        }
        row |= {"Time": duration(winner.cost), "Lead": _lead(winner)}
        ours = on(results.race[results.race.family == OURS], winner.domain).drop_duplicates("accuracy")
        for best in ours.tail(1).itertuples():
            row |= {
                "Our finest": spell(best.accuracy),
                "Our time": _time(best),
                "Our rank": number(best.max_rank),
            }
        rows.append(row)
    return rows


def heat_rows(results: Results, domain: str) -> Rows:
    """For each accuracy on one problem, the winners, our rank, and every entrant's time and memory."""
    rows = []
    race = on(results.race, domain)
    leanest = winners(race, "peak_mb").set_index("accuracy")
    for winner in winners(race).itertuples():
        heat = race[race.accuracy == winner.accuracy]
        lean = leanest.loc[winner.accuracy]
        row = {"Accuracy": spell(winner.accuracy), "Fastest": winner.label, "Lead": _lead(winner)}
        row["Least memory"] = f"{lean.label}, by {factor(lean.lead)}" if lean.runner_up else lean.label
        row["Our rank"] = number(next(iter(heat.max_rank[heat.family == OURS]), float("nan")))
        rows.append(row | {run.label: f"{_time(run)}, {_memory(run.peak_mb)}" for run in heat.itertuples()})
    return rows


def duel_rows(results: Results, domain: str, accuracies: list[float]) -> Rows:
    """Our fastest run to each of `accuracies` on one problem, against anyone else's, with their settings."""
    settings = dict(zip(results.runs.run, results.runs.settings, strict=True))
    duels, rows = on(duel_table(results.race), domain).set_index("accuracy"), []
    for accuracy, duel in duels.reindex(accuracies).iterrows():
        row = {"Problem": domain, "Accuracy": spell(accuracy), "QTT": MISSING, "Best other solver": MISSING}
        if pd.notna(duel.run):
            row["QTT"] = f"{duration(duel.cpu_seconds)}, {_memory(duel.peak_mb)}"
        if pd.notna(duel.other_run):
            row["Best other solver"] = (
                f"{duration(duel.other_cpu_seconds)}, {_memory(duel.other_peak_mb)}: "
                f"{duel.other_label} with {describe(settings[duel.other_run])}"
            )
        rows.append(row | {"QTT is": _comparison(duel.lead)})
    return rows


def finest_rows(results: Results, domains: list[str] | None = None) -> Rows:
    """Each entrant's most accurate run, and the fastest run of another method of ours that is as accurate."""
    rows = []
    finest = finest_runs(results.runs)
    for run in finest[finest.domain.isin(domains or finest.domain)].itertuples():
        row = {"Problem": run.domain, "Entrant": run.label, "Settings": describe(run.settings)}
        row |= {"Error": spell(run.accuracy), "Time": _time(run), "Memory": _memory(run.peak_mb)}
        rest = on(entered(results.runs), run.domain)
        ours = rest[(rest.family == OURS) & (rest.solver != run.solver) & (rest.accuracy <= run.accuracy)]
        for best in ours.nsmallest(1, "cpu_seconds").itertuples():
            speed = _comparison(ratio(run.cpu_seconds, best.cpu_seconds))
            row["QTT to the same error"] = f"{best.label}, {duration(best.cpu_seconds)}: {speed}"
        rows.append(row)
    return rows


def scaling_rows(results: Results) -> Rows:
    """How time and memory change with the depth, the patches and the threads."""
    return [
        {
            "Problem": row.domain,
            "Entrant": row.label,
            "Settings": describe(row.settings) or MISSING,
            "Change": f"{row.varied} from {row.low:.0f} to {row.high:.0f}",
            "Time": f"{duration(row.low_seconds)} to {duration(row.high_seconds)}"
            + " by the clock" * (row.clock == "wall"),
            "Ratio": f"{number(row.time_ratio, '.3g')}×",
            "Memory": f"{row.low_mb:,.0f} to {_memory(row.high_mb)}",
        }
        for row in scaling_table(results.runs, results.domains).itertuples()
    ]


def period_rows(results: Results) -> Rows:
    """Each entrant's time and memory to one accuracy on each periodic problem."""
    accuracy, attempts = periodic_attempts(results)
    rows = []
    for (shape, periods), own in attempts.groupby(["shape", "periods"]):
        row = {"Shape": str(shape), "Periods": f"{periods:,}", "Accuracy": spell(accuracy)}
        row["Our rank"] = number(own.max_rank[own.family == OURS].min())
        for run in own.itertuples():
            row[run.label] = f"{_time(run)}, {_memory(run.peak_mb)}" if pd.notna(run.run) else "not reached"
        rows.append(row)
    return rows


def reference_rows(results: Results) -> Rows:
    """Each problem's reference energy, and where it comes from."""
    return [
        {
            "Problem": reference.domain,
            "Energy": number(reference.energy, ".14g"),
            "Uncertainty": number(reference.uncertainty, ".1e"),
            "From": reference.origin,
            "Note": reference.note or MISSING,
        }
        for reference in results.references.itertuples()
    ]


def describe(settings: str) -> str:
    """The JSON of a run's settings as words: "degree 2, vertices 16,000"."""
    values = {key: value for key, value in json.loads(settings or "{}").items() if value is not None}
    return ", ".join(f"{key.replace('_', ' ')} {_value(value)}" for key, value in values.items())


def _value(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{value:,}" if isinstance(value, int) else spell(value) if 0 < value < 0.01 else f"{value:g}"


def _time(run: Any) -> str:
    """The median, and half the range of the repeats as a share of it."""
    half_range = ratio((run.cpu_seconds_max - run.cpu_seconds_min) / 2, run.cpu_seconds)
    return duration(run.cpu_seconds) + (f" ±{half_range:.0%}" if half_range > 0 else "")


def _memory(megabytes: float) -> str:
    return f"{number(megabytes, ',.0f')} MB"


def _lead(winner: Any) -> str:
    if not winner.runner_up:
        return "no other solver got there"
    return f"{factor(winner.lead)} over {winner.runner_up}" + ", within the spread" * winner.close


def _comparison(lead: float) -> str:
    return f"{factor(lead)} faster" if lead >= 1 else f"{factor(1 / lead)} slower" if lead > 0 else MISSING
