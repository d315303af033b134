"""The answer to a study's question, in sentences that are made from its runs."""

from typing import Any

import pandas as pd

from qttfem.report.cells import SHORTFALLS
from qttfem.report.periods import crossovers
from qttfem.report.results import Results
from qttfem.study.scoring.race import OURS
from qttfem.study.wording import counted, duration, factor, listing, spell

MOST_NAMED = 6


def answer(results: Results) -> list[str]:
    """Who is fastest where, how QTT fares against the others, what stalled, and whether estimates held."""
    runs = results.runs
    parts = [
        crossovers(results),
        _fastest(results),
        _duels(results.race, runs),
        _stalls(runs),
        _coverage(runs),
        _unscored(results),
    ]
    return [part for part in parts if part]


def duel_table(race: pd.DataFrame) -> pd.DataFrame:
    """For each domain and accuracy, our fastest row of the race, and with `other_` that of anyone else.

    `lead` is the other's time over ours. One side's columns are empty where it did not reach the accuracy.
    """
    keys = ["domain", "accuracy"]
    ours, others = (
        race[side].drop_duplicates(keys).set_index(keys)
        for side in (race.family == OURS, race.family != OURS)
    )
    order = pd.MultiIndex.from_frame(race[keys].drop_duplicates())
    duels = ours.reindex(order).join(others.reindex(order).add_prefix("other_")).reset_index()
    return duels.assign(lead=duels.other_cpu_seconds / duels.cpu_seconds.where(duels.cpu_seconds > 0))


def _fastest(results: Results) -> str:
    """Each problem's winner, at the finest accuracy that a second solver reached too."""
    winners = results.winners()
    finals = winners[winners.runner_up != ""].drop_duplicates("domain", keep="last")
    if finals.empty:
        return "No two solvers reached the same accuracy on any problem." if len(winners) else ""
    if len(finals) <= MOST_NAMED:
        ours = {(duel.domain, duel.accuracy): duel for duel in duel_table(results.race).itertuples()}
        sentences = [_final(final, ours[final.domain, final.accuracy]) for final in finals.itertuples()]
    else:
        by_wins = sorted(finals.groupby("label", sort=False), key=lambda group: -len(group[1]))
        sentences = [
            f"{label} is the fastest on {len(won)} of {len(finals)} problems: {_names(won.domain)}."
            for label, won in by_wins
        ]
    return " ".join([*sentences, "A problem counts at the finest accuracy that two solvers reached on it."])


def _final(final: Any, ours: Any) -> str:
    """One problem's winner and runner-up, and our fastest run to the same accuracy if there is one."""
    sentences = [
        f"On {final.domain}, {final.label} reaches {spell(final.accuracy)} in {duration(final.cost)}, and "
        f"{final.runner_up} takes {factor(final.lead)} as long."
    ]
    if pd.notna(ours.label) and ours.label not in (final.label, final.runner_up):
        sentences += [f"{ours.label} takes {factor(ours.time_ratio)} as long."]
    if ours.max_rank > 0:
        sentences += [f"Our rank there is {ours.max_rank:.0f}."]
    return " ".join(sentences)


def _duels(race: pd.DataFrame, runs: pd.DataFrame) -> str:
    """On the problems that both sides ran. A pair of runs counts once, at the finest accuracy that it has."""
    ran = runs[runs.status != "skipped"]
    shared = set(ran.domain[ran.family == OURS]) & set(ran.domain[ran.family != OURS])
    duels = duel_table(race[race.domain.isin(shared)]).drop_duplicates(["run", "other_run"], keep="last")
    won, lost = duels[duels.lead > 1], duels[duels.lead <= 1]
    sentences = []
    if len(won) + len(lost):
        sentences += [
            f"QTT was faster than the best other solver in {len(won) or 'none'} of "
            f"{counted(len(won) + len(lost), 'comparison')} at equal accuracy."
        ]
    if len(won):
        best = won.loc[won.lead.idxmax()]
        sentences += [f"Our largest lead is {factor(best.lead)}, over {_case(best)}."]
    if len(lost):
        worst = lost.loc[lost.lead.idxmin()]
        sentences += [
            f"Where we lose, the median loss is {factor(1 / lost.lead.median())}. "
            f"Our largest loss is {factor(1 / worst.lead)}, to {_case(worst)}."
        ]
    if len(alone := duels[duels.other_label.isna()]):
        sentences += [f"We reached a finer accuracy than any other solver on {_names(alone.domain)}."]
    if len(behind := duels[duels.label.isna()]):
        sentences += [f"Another solver reached a finer accuracy than we did on {_names(behind.domain)}."]
    return " ".join(sentences)


def _case(duel: pd.Series) -> str:
    return f"{duel.other_label} ({duel.domain}, at {spell(duel.accuracy)})"


def _stalls(runs: pd.DataFrame) -> str:
    stopped = runs[runs.status.isin(SHORTFALLS)].groupby(["label", "status"], sort=False)
    return " ".join(
        f"{label} {SHORTFALLS[status]} in {counted(len(rows), 'run')}, on {_names(rows.domain)}."
        for (label, status), rows in stopped
    )


def _coverage(runs: pd.DataFrame) -> str:
    sentences = []
    for label, rows in runs[runs.covered != ""].groupby("label", sort=False):
        covered, short = rows[rows.covered == "yes"], rows[rows.covered == "no"]
        where = f"{len(short)}, on {_names(short.domain)}" if len(short) else "none"
        sentences += [
            f"The error estimate of {label} covered the true error in {len(covered)} of "
            f"{counted(len(rows), 'run')}, and was too small in {where}."
        ]
        if undecided := len(rows) - len(covered) - len(short):
            sentences += [f"In {counted(undecided, 'run')}, the reference is too uncertain to tell."]
    return " ".join(sentences)


def _unscored(results: Results) -> str:
    unscored = results.runs.domain[~results.runs.domain.isin(results.race.domain)]
    return f"No run could be credited with any accuracy on {_names(unscored)}." if len(unscored) else ""


def _names(names: pd.Series | list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) <= MOST_NAMED:
        return listing(distinct)
    return listing([*distinct[: MOST_NAMED - 1], f"{len(distinct) - MOST_NAMED + 1} other problems"])
