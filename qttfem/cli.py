"""The `qttfem` command: its options, and its exit codes. qttfem/commands.py does the work."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from qttfem.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130

EXAMPLES = {
    "solve": [
        "qttfem solve star -d 10",
        "qttfem solve outline.csv -d 8 --out u.png --out u.vtu",
        "qttfem solve triangle -d 6 --eps 1e-8 --method paper --json",
    ],
    "converge": ["qttfem converge lshape --max-d 8", "qttfem converge frame.yaml --json"],
    "show": ["qttfem show frame.yaml", "qttfem show star --out patches.pdf"],
    "init": ["qttfem init my-study"],
    "doctor": ["qttfem doctor"],
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    try:
        from qttfem import commands  # After parsing, so that --help does not wait for SciPy.

        return int(getattr(commands, options.command)(options))
    except InputError as error:
        print(f"qttfem: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("qttfem: interrupted", file=sys.stderr)
        return INTERRUPTED


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="qttfem",
        description="Solve -Δu = f on a polygon, with u = 0 on its boundary, in quantized tensor trains.",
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

    solve = command("solve", "solve on one grid and print the energy")
    converge = command("converge", "solve on finer and finer grids and extrapolate the energy")
    show = command("show", "draw a domain's patches")
    command("init", "write a runnable workflow into a folder").add_argument("directory", metavar="DIR")
    command("doctor", "say which optional parts are missing, and how to get them")

    for each in (solve, converge, show):
        each.add_argument(
            "domain", metavar="DOMAIN", help="a domain file, or triangle, star, square or lshape"
        )
    solve.add_argument("-d", type=int, default=8, help="2^D nodes along each side of a patch (default: 8)")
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
        help="relative accuracy of the energy (default: matched to the grid; paper: 1e-8)",
    )
    add("--method", default="stable", metavar="{stable,paper}", help="paper rounds B (default: stable)")
    add("--quadrature", default="midpoint", metavar="{midpoint,gauss}", help="(default: midpoint)")
    add("--glue", default="all", metavar="{all,sides}", help="what method paper joins (default: all)")
    add("--solver", default="amen", metavar="{amen,ttpy}", help="method paper's solver (default: amen)")
    add("--threads", type=int, default=1, metavar="N", help="BLAS threads (default: 1)")
    add(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help="write .png, .pdf, .vtu or .npz; repeatable",
    )
    add("--resolution", type=int, metavar="N", help="points a patch side in a .vtu (default: 2^d, up to 129)")
    add("--json", action="store_true", help="print one JSON object")
    add("--quiet", action="store_true", help="show no progress")


def _examples(lines: list[str]) -> str:
    return "examples:\n" + "\n".join(f"  {line}" for line in lines)
