"""Tables and sentences as Markdown in which text stays text."""

import re

from qttfem.study.wording import MISSING, Rows


def markdown_table(rows: Rows) -> str:
    """A column for each key of any row. A row that lacks it gets a dash."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [[escape(column) for column in columns], ["---"] * len(columns)]
    lines += [[escape(row.get(column, MISSING)) for column in columns] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def escape(text: str) -> str:
    """An underscore inside a word, as in B_mp, is no markup and stays as it is."""
    return re.sub(r"[\\`*\[\]<>|&$~]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))
