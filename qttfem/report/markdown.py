"""The verdicts and targets in brief, as Markdown for the README and the manual."""

import os
import re

import pandas as pd

from qttfem.study.tables import read_table


def verdicts_markdown(path: str | os.PathLike[str], findings: bool = True) -> str:
    """The claims and verdicts of a verdicts.csv as a table, with or without what was found."""
    return _markdown(read_table(path)[["claim", "verdict", "finding"][: 3 if findings else 2]])


def targets_markdown(path: str | os.PathLike[str]) -> str:
    """A targets.csv as a table."""
    return _markdown(read_table(path))


def _markdown(table: pd.DataFrame) -> str:
    rows = [[name.capitalize() for name in table.columns], ["---"] * len(table.columns)]
    rows += [[_escape(cell) for cell in row] for row in table.fillna("").astype(str).itertuples(index=False)]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _escape(text: str) -> str:
    """Keep text as text. An underscore inside a word, as in B_mp, is no markup and stays as it is."""
    return re.sub(r"[\\`*\[\]<>|&$~]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))
