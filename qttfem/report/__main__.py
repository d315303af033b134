"""What the workflow's last rules run. Each step reads a study's folder and writes the files that it is given.

python -m qttfem.report score RESULTS references.csv race.csv scaling.csv
python -m qttfem.report figure RESULTS NAME.pdf NAME.png
python -m qttfem.report verdicts RESULTS verdicts.csv
python -m qttfem.report page RESULTS report.html FIGURE.png ...

Each imports only what it needs, as that is most of its time.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from qttfem.files import atomic
from qttfem.io.tables import write_table
from qttfem.report.results import Results
from qttfem.study.scoring.scaling import scaling_table


def score(folder: Path, references: Path, race: Path, scaling: Path) -> None:
    results = Results.read(folder, rescore=True)
    write_table(results.references, references)
    write_table(results.race.drop(columns="place"), race)
    write_table(scaling_table(results.runs, results.domains), scaling)


def figure(folder: Path, *files: Path) -> None:
    from qttfem.plots.style import save_figure
    from qttfem.report.figures import draw_figure

    save_figure(draw_figure(files[0].stem, Results.read(folder)), *files)


def verdicts(folder: Path, table: Path) -> None:
    from qttfem.report.claims import verdict_table

    write_table(verdict_table(Results.read(folder)), table)


def page(folder: Path, file: Path, *figures: Path) -> None:
    from qttfem.report.page import render_page

    provenance = json.loads((folder / "provenance.json").read_text(encoding="utf-8"))
    with atomic(file) as partial:
        partial.write_text(render_page(Results.read(folder), provenance, figures), encoding="utf-8")


def main(step: str, *paths: Path) -> None:
    steps: list[Callable[..., None]] = [score, figure, verdicts, page]
    {function.__name__: function for function in steps}[step](*paths)


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))
