"""A block of a study file stands for the product of its lists. This expands it into points."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

from qttfem.errors import InputError
from qttfem.solvers import _qtt
from qttfem.solvers.interface import Solver
from qttfem.study.points import SOLVES, Point
from qttfem.study.settings import completed, suggest, values

DEEPEST_ORDERING = 6
MOST_SETTINGS = 20
BLOCK_KEYS = ("domains", "solver", "time_limit", "repeats", "ladder")


def expand_block(kind: str, block: dict[str, Any], solver_named: Callable[[str], Solver]) -> Iterator[Point]:
    """The points of a block that has passed the schema, and has the study's defaults filled in."""
    choices = {key: values(key, written) for key, written in block.items() if key not in BLOCK_KEYS}
    limit = float(block["time_limit"])
    if len(choices) > MOST_SETTINGS:
        raise InputError(f"a block may have at most {MOST_SETTINGS} settings")
    for domain in names(block["domains"]):
        if kind not in SOLVES:
            yield from (Point(kind, domain, settings, 1, limit) for settings in _probes(kind, choices))
            continue
        for solver in map(solver_named, names(block["solver"])):
            tops: dict[tuple[Any, ...], str] = {}
            for given in _combinations(choices):
                ladder = _ladder_of(given, block.get("ladder"))
                settings = {"solver": solver.name} | completed(solver, given)
                point = Point(kind, domain, settings, int(block["repeats"]), limit, tops.get(ladder, ""))
                tops[ladder] = point.name
                yield point


def names(written: str | list[Any]) -> list[str]:
    """The distinct names in one name or a list. They stay text, even `007`."""
    if isinstance(written, str):
        return [written]
    return list(dict.fromkeys(name for item in written for name in names(item)))


def _combinations(choices: dict[str, list[Any]]) -> Iterator[dict[str, Any]]:
    for chosen in itertools.product(*choices.values()):
        yield dict(zip(choices, chosen, strict=True))


def _ladder_of(given: dict[str, Any], climbing: str | None) -> tuple[Any, ...]:
    """What the rungs of one ladder have in common. Without a ladder, every point stands alone."""
    if climbing and climbing not in given:
        raise InputError(f"ladder: must name one of the block's settings; {suggest(climbing, list(given))}")
    return tuple(value for key, value in given.items() if key != climbing)


def _probes(kind: str, choices: dict[str, list[Any]]) -> Iterator[dict[str, Any]]:
    for d in choices["d"]:
        _qtt.check_level(d, *_qtt.LEVELS)
    for eps in choices.get("eps", ()):
        _qtt.check_tolerance("eps", eps)
    if kind == "ordering":
        if max(choices["d"], default=0) > DEEPEST_ORDERING:
            raise InputError(f"d must be at most {DEEPEST_ORDERING}, since row-by-row ranks grow as 2^d")
        return _combinations({"d": choices["d"]})
    one_assembly_serves_all = kind == "eranks" and choices["eps"]
    tolerances = [choices["eps"]] if one_assembly_serves_all else choices["eps"]
    return _combinations({"d": choices["d"], "eps": tolerances})
