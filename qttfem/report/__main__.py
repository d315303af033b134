"""What the workflow's last rules run. Each step reads a study's folder and writes the files that it is given.

python -m qttfem.report score RESULTS references.csv race.csv scaling.csv
python -m qttfem.report figure RESULTS NAME.pdf NAME.png
python -m qttfem.report verdicts RESULTS verdicts.csv
python -m qttfem.report page RESULTS report.html FIGURE.png ...
"""

import json
import sys
from pathlib import Path

from qttfem.files import atomic
from qttfem.io.tables import write_table
from qttfem.plots.style import save_figure
from qttfem.report.claims import verdict_table
from qttfem.report.figures import draw_figure
from qttfem.report.page import render_page
from qttfem.report.results import Results
from qttfem.study.scoring.race import race_table
from qttfem.study.scoring.scaling import scaling_table


def main(step: str, folder: Path, output: Path, *others: Path) -> None:
    results = Results.read(folder, rescore=step == "score")
    if step == "score":
        tables = (results.references, race_table(results.runs), scaling_table(results.runs, results.domains))
        for table, path in zip(tables, (output, *others), strict=True):
            write_table(table, path)
    elif step == "figure":
        save_figure(draw_figure(output.stem, results), output, *others)
    elif step == "verdicts":
        write_table(verdict_table(results), output)
    else:
        provenance = json.loads((folder / "provenance.json").read_text(encoding="utf-8"))
        with atomic(output) as partial:
            partial.write_text(render_page(results, provenance, others), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))
