"""The race as tables for people, which the page and the manual share."""

import pandas as pd

from qttfem.report.answer import duel_table
from qttfem.report.cells import (
    SHORTFALLS,
    costs,
    describe,
    faster_or_slower,
    median_time,
    megabytes,
    standing,
    winning_lead,
)
from qttfem.report.kind import on
from qttfem.report.periods import periodic_attempts
from qttfem.report.results import Results
from qttfem.study.scoring.race import OURS, contested, entered, finest_runs, ratio, winners
from qttfem.study.scoring.scaling import scaling_table
from qttfem.study.wording import MISSING, Rows, duration, factor, number, spell


def overview_rows(results: Results) -> Rows:
    """For each problem, the winner at the finest accuracy that was reached, and how we did at our finest."""
    ours = duel_table(results.race).dropna(subset="run")
    rows = []
    for winner in results.winners().drop_duplicates("domain", keep="last").itertuples():
        row = {"Problem": winner.domain, "Finest": spell(winner.accuracy)}
        row["Fastest to it"] = f"{winner.label}, {duration(winner.cost)}"
        for best in on(ours, winner.domain).tail(1).itertuples():
            row |= {
                "Our finest": spell(best.accuracy),
                "Our time": median_time(best),
                "Our rank": number(best.max_rank),
            }
            row["There we are"] = standing(best)
        rows.append(row)
    return rows


def winner_rows(results: Results, domain: str) -> Rows:
    """For each accuracy on one problem, the winners by time and by memory, and how we did."""
    race = contested(on(results.race, domain))
    tables = (winners(race), winners(race, "peak_mb"), duel_table(race))
    return [
        {
            "Accuracy": spell(fastest.accuracy),
            "Fastest": fastest.label,
            "Its lead": winning_lead(fastest),
            "Least memory": f"{leanest.label}, by {factor(leanest.lead)}"
            if leanest.runner_up
            else leanest.label,
            "We are": faster_or_slower(duel.lead),
            "Our rank": number(duel.max_rank),
        }
        for fastest, leanest, duel in zip(*(table.itertuples() for table in tables), strict=True)
    ]


def cost_rows(results: Results, domain: str) -> Rows:
    """For each accuracy on one problem, every entrant's time and memory."""
    return [
        {"Accuracy": spell(accuracy)} | {run.label: costs(run) for run in heat.itertuples()}
        for accuracy, heat in contested(on(results.race, domain)).groupby("accuracy", sort=False)
    ]


def duel_rows(results: Results, domain: str, accuracies: list[float]) -> Rows:
    """Our fastest run to each of `accuracies` on one problem, against anyone else's, with their settings."""
    settings = dict(zip(results.runs.run, results.runs.settings, strict=True))
    duels, rows = on(duel_table(results.race), domain).set_index("accuracy"), []
    for accuracy, duel in duels.reindex(accuracies).iterrows():
        row = {"Problem": domain, "Accuracy": spell(accuracy), "QTT": MISSING, "Best other solver": MISSING}
        if pd.notna(duel.run):
            row["QTT"] = f"{duration(duel.cpu_seconds)}, {megabytes(duel.peak_mb)}"
        if pd.notna(duel.other_run):
            row["Best other solver"] = (
                f"{duration(duel.other_cpu_seconds)}, {megabytes(duel.other_peak_mb)}: "
                f"{duel.other_label} with {describe(settings[duel.other_run])}"
            )
        rows.append(row | {"QTT is": faster_or_slower(duel.lead)})
    return rows


def finest_rows(results: Results, domains: list[str] | None = None) -> Rows:
    """Each entrant's most accurate run, and the fastest run of another method of ours that is as accurate."""
    rows = []
    finest = finest_runs(results.runs)
    for run in finest[finest.domain.isin(domains or finest.domain)].itertuples():
        row = {"Problem": run.domain, "Entrant": run.label, "Settings": describe(run.settings)}
        row |= {"Error": spell(run.accuracy), "Time": median_time(run), "Memory": megabytes(run.peak_mb)}
        rest = on(entered(results.runs), run.domain)
        ours = rest[(rest.family == OURS) & (rest.solver != run.solver) & (rest.accuracy <= run.accuracy)]
        for best in ours.nsmallest(1, "cpu_seconds").itertuples():
            speed = faster_or_slower(ratio(run.cpu_seconds, best.cpu_seconds))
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
            "Memory": f"{row.low_mb:,.0f} to {megabytes(row.high_mb)}",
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
            row[run.label] = costs(run) if pd.notna(run.run) else SHORTFALLS.get(run.ending, "not reached")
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
