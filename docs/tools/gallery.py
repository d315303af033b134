"""The entries of docs/gallery.md, which stand between `<!-- gallery: FILE [X,Y] -->` and `<!-- end -->`.

python gallery.py solve FILE PICTURE ENTRY   solves a problem, and writes its picture and its entry
python gallery.py fill ENTRY...              puts the entries into the page
"""

import math
import re
import sys
from pathlib import Path

from matplotlib.figure import Figure

import qttfem
from qttfem.plots.style import save_figure, styled

PAGE = Path(__file__).parents[1] / "gallery.md"
BLOCK = re.compile(r"(<!-- gallery: (?P<file>\S+) (?:(?P<point>\S+) )?-->\n).*?(<!-- end -->)", re.DOTALL)
TOL = 1e-6


def listing(file: Path) -> str:
    """A problem file without its comments."""
    return re.sub(r"(?m)^\s*#.*\n", "", file.read_text(encoding="utf-8"))


def result(solution: qttfem.Solution, point: str | None) -> str:
    """A table of the energy, to the first digit of its error estimate, and of what it took."""
    assert solution.error_estimate is not None
    decimals = max(0, -math.floor(math.log10(solution.error_estimate)))
    # Rounded up, and widened by what the printed energy leaves out, so that the printed interval holds.
    error = math.ceil(solution.error_estimate * 10**decimals + 0.5) / 10**decimals
    columns = {"Energy": f"{solution.energy:.{decimals}f} ± {error:.{decimals}f}".replace("-", "−")}
    if point:
        x, y = map(float, point.split(","))
        columns[f"u({x:g}, {y:g})"] = f"{solution.u((x, y)):.4g}"
    columns |= {"Status": solution.status, "d": str(solution.d), "Largest rank": str(solution.max_rank)}
    return "\n".join(f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), columns.values()))


@styled
def draw(solution: qttfem.Solution) -> Figure:
    width, height = solution.sample(9)[0].reshape(-1, 2).T
    aspect = (height.max() - height.min()) / (width.max() - width.min())
    figure = Figure((3.2, min(2.6, 0.65 + 2.1 * aspect)), layout="compressed")
    solution.plot(figure.add_subplot()).set(title="")
    return figure


def solve(file: Path, picture: Path, entry: Path) -> None:
    points = {block["file"]: block["point"] for block in BLOCK.finditer(PAGE.read_text(encoding="utf-8"))}
    solution = qttfem.solve(file, tol=TOL)
    save_figure(draw(solution), picture)
    parts = [
        f"![The solution of {file.name}]({picture.resolve().relative_to(PAGE.parent.resolve())})",
        f"```yaml\n# {file}\n{listing(file)}```",
        result(solution, points[str(file)]),
    ]
    entry.write_text("\n\n".join(parts), encoding="utf-8")


def fill(*entries: Path) -> None:
    texts = {entry.stem: entry.read_text(encoding="utf-8") for entry in entries}
    page = PAGE.read_text(encoding="utf-8")
    filled = BLOCK.sub(lambda block: f"{block[1]}\n{texts[Path(block['file']).stem]}\n\n{block[4]}", page)
    PAGE.write_text(filled, encoding="utf-8")


if __name__ == "__main__":
    action, *paths = sys.argv[1:]
    if action == "solve":
        solve(*map(Path, paths))
    else:
        fill(*map(Path, paths))
