"""What the workflow's last rules run. Each step reads a study's folder and writes the files that it is given.

python -m qttfem.report figure RESULTS NAME.pdf NAME.png
python -m qttfem.report verdicts RESULTS verdicts.csv targets.csv
python -m qttfem.report page RESULTS report.html FIGURE.png ...
"""

import json
import sys
from pathlib import Path

from qttfem.files import atomic
from qttfem.plots.style import save_figure
from qttfem.report.claims import verdict_table
from qttfem.report.figures import draw_figure
from qttfem.report.page import render_page
from qttfem.report.results import Results
from qttfem.report.targets import target_table
from qttfem.study.tables import write_table


def main(step: str, folder: Path, output: Path, *others: Path) -> None:
    results = Results.read(folder)
    if step == "figure":
        save_figure(draw_figure(output.stem, results), output, *others)
        return
    provenance = json.loads((folder / "provenance.json").read_text(encoding="utf-8"))
    targets = target_table(provenance["study"], results, provenance["total_seconds"])
    if step == "verdicts":
        write_table(verdict_table(results), output)
        write_table(targets, others[0])
    else:
        with atomic(output) as partial:
            partial.write_text(render_page(results, targets, provenance, others), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))
