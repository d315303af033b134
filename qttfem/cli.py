"""The `qttfem` command: its options, and how it ends. qttfem/commands/ does the work."""

import argparse
import math
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from qttfem.commands import memory
from qttfem.commands.monitor import Monitor
from qttfem.commands.output import Exit, say, tell, tolerate_encodings
from qttfem.errors import InputError

EXAMPLES = {
    "solve": [
        "qttfem solve star --tol 1e-10",
        "qttfem solve problem.yaml --at 0.5,0.25 --at -1,0",
        "qttfem solve outline.csv -d 8 --out u.png --out u.vtu",
        "qttfem solve triangle -d 6 --eps 1e-8 --method paper --json",
    ],
    "converge": ["qttfem converge lshape --max-d 8", "qttfem converge frame.yaml --json"],
    "show": ["qttfem show frame.yaml", "qttfem show star --out patches.pdf"],
    "init": ["qttfem init my-study", "qttfem init --upgrade my-study"],
    "doctor": ["qttfem doctor"],
}


def main(arguments: Sequence[str] | None = None) -> int:
    tolerate_encodings()
    try:
        return int(_run(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        code, message = Exit.INTERRUPTED, "interrupted"
    except Exception as error:
        if memory.is_exhaustion(error):
            code, message = Exit.OUT_OF_MEMORY, memory.MESSAGE
        elif isinstance(error, InputError):
            code, message = Exit.BAD_INPUT, str(error)
        else:
            raise
    tell(f"qttfem: {message}")  # Out here, the failed work has given back its memory.
    return int(code)


def _run(arguments: Sequence[str]) -> Exit:
    try:
        options = parser().parse_args(_with_points_attached(arguments))
    finally:
        say(end="")  # Flushes --help, whose reader may have gone.
    with Monitor(getattr(options, "quiet", False)).running() as monitor:
        if "domain" in options:
            memory.reserve_blas(getattr(options, "threads", 1))
        # Imported only now, so that neither --help nor the first progress waits for SciPy.
        return import_module(f"qttfem.commands.{options.command}").run(options, monitor)


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="qttfem",
        description="Solve elliptic problems in the plane, such as -Δu = f, in quantized tensor trains.",
        epilog=_examples([lines[0] for lines in EXAMPLES.values()]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    root.add_argument("--version", action="version", version=f"qttfem {version('qttfem')}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=_examples(EXAMPLES[name]),
            formatter_class=root.formatter_class,
            allow_abbrev=False,
        )

    solve = command("solve", "solve to a tolerance or on one grid, and print the energy")
    converge = command("converge", "solve on finer and finer grids and extrapolate the energy")
    show = command("show", "draw a domain's patches")
    init = command("init", "write a runnable workflow into a folder")
    command("doctor", "list the solvers, and say how to get the optional parts that are missing")

    init.add_argument("directory", metavar="DIR")
    init.add_argument("--upgrade", action="store_true", help="renew a folder's workflow, keeping your work")
    for each in (solve, converge, show):
        each.add_argument(
            "domain", metavar="DOMAIN", help="a problem or outline file, or triangle, star, square or lshape"
        )
    solve.add_argument(
        "--tol",
        type=float,
        help="relative error of the energy, discretisation included. Method multilevel then chooses the grid",
    )
    solve.add_argument(
        "-d",
        type=int,
        help="a fixed grid of about 2^D nodes along each side of a patch. Without -d or --tol, Poisson's "
        "equation on a polygon gets -d 8, and any other problem --tol 1e-8",
    )
    converge.add_argument("--tol", type=float, help=argparse.SUPPRESS)  # Refused, with advice.
    converge.add_argument("--max-d", type=int, default=8, metavar="D", help="the finest level (default: 8)")
    for each in (solve, converge):
        _add_solver_options(each)
    show.add_argument("--out", metavar="FILE", help="a .png or .pdf to write (default: NAME-patches.png)")
    return root


def _add_solver_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--eps",
        type=float,
        help="relative accuracy of the energy on a fixed grid (default: matched to the grid; paper: 1e-8)",
    )
    add(
        "--method",
        metavar="{multilevel,stable,paper}",
        help="(default: stable on a fixed grid where it applies, and else multilevel)",
    )
    add("--at", type=_point, action="append", default=[], metavar="X,Y", help="print u there; repeatable")
    add("--quadrature", default="midpoint", metavar="{midpoint,gauss}", help="(default: midpoint)")
    add("--glue", default="all", metavar="{all,sides}", help="what method paper joins (default: all)")
    add("--solver", default="amen", metavar="{amen,ttpy}", help="method paper's solver (default: amen)")
    add("--threads", type=int, default=1, metavar="N", help="how many threads may work (default: 1)")
    add("--max-sweeps", type=int, metavar="N", help="stop method multilevel after so many (default: 40)")
    add(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help="write .png, .pdf, .vtu or .npz; repeatable",
    )
    add(
        "--resolution",
        type=int,
        metavar="N",
        help="points a patch side in a .vtu (default: the nodes, up to 129)",
    )
    add("--json", action="store_true", help="print one JSON object")
    add("--quiet", action="store_true", help="show no progress")


def _point(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.strip("()[] ").replace("−", "-").split(","))
    except ValueError:
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)):
        raise argparse.ArgumentTypeError(
            f"expected two numbers with a comma between, as 0.5,-1, not {text!r}"
        )
    return x, y


def _with_points_attached(arguments: Sequence[str]) -> list[str]:
    """Write `--at -1,0` as `--at=-1,0`, or argparse would take the point for an option."""
    attached: list[str] = []
    for argument in arguments:
        if attached[-1:] == ["--at"] and not argument.startswith("--"):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def _examples(lines: list[str]) -> str:
    return "examples:\n" + "\n".join(f"  {line}" for line in lines)
