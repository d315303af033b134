"""A block's settings: from text to values, and the check that a solver takes them."""

import ast
import difflib
import inspect
import re
from collections.abc import Iterable, Mapping
from typing import Any

from qttfem.errors import InputError
from qttfem.solvers.interface import Solver, accepted

LONGEST_RANGE = 1000
LONGEST_VALUE = 200
MOST_THREADS = 1024
_NUMBER = r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,2})?"
_HANDED_IN = {"prepared", "mesh_folder", "forms_folder"}


def values(key: str, written: Any) -> list[Any]:
    """The distinct values that one value, a range or a list of those stands for."""
    if isinstance(written, list):
        return list(dict.fromkeys(value for item in written for value in values(key, item)))
    if not isinstance(written, str) or len(written) > LONGEST_VALUE:
        raise InputError(f"{key}: must be a value of up to {LONGEST_VALUE} characters, a range or a list")
    ends = [end.strip() for end in written.split("..")]
    if len(ends) == 2 and all(re.fullmatch(_NUMBER, end) for end in ends):
        return _range(key, *ends)
    return [_value(written)]


def completed(solver: Solver, given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that the solver will get: those that its `check` returns, or else those `given`."""
    threads = given.get("threads", 1)
    if not isinstance(threads, int) or not 1 <= threads <= MOST_THREADS:
        raise InputError(f"threads: must be a whole number from 1 to {MOST_THREADS}, not {threads!r}")
    settings = dict(sorted(given.items()))
    check = _own_check(solver)
    known, required = _parameters_of(check) if check else _written_parameters(solver)
    check_keys(given, None if known is None else [*known, "threads"], required)
    if check:
        try:
            settings = dict(check(**accepted(check, settings)) or settings)
        except Exception as error:
            raise InputError(str(error)) from None
    return settings | ({"threads": threads} if "threads" in given else {})


def check_keys(given: Iterable[str], known: list[str] | None, required: Iterable[str]) -> None:
    """`known` is None if any key will do. A misspelt key comes first, as it explains one that is missing."""
    for key in given:
        if known is not None and key not in known:
            raise InputError(f"unknown key {key}; {suggest(key, known)}")
    for key in required:
        if key not in given:
            raise InputError(f"the key {key} is missing")


def suggest(word: str, known: list[str]) -> str:
    """The end of a message about a name that is not one of `known`."""
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]}?" if close else f"there are: {', '.join(known)}"


def _value(text: str) -> Any:
    """1e3 and 2.4e6 are whole numbers, as counts are written so; 2.0 is not."""
    if re.fullmatch(_NUMBER, text):
        number = float(text)
        is_count = number.is_integer() and ("." not in text or "e" in text.lower()) and abs(number) < 2**53
        return int(number) if is_count else number
    return {"true": True, "false": False}.get(text.lower(), text)


def _range(key: str, first: str, last: str) -> list[Any]:
    """Whole numbers, or powers of ten if both ends are written as such."""
    powers = [re.fullmatch(r"1[eE]([-+]?\d+)", end) for end in (first, last)]
    ends = [power[1] for power in powers if power] or [first, last]
    if len(ends) < 2 or not all(re.fullmatch(r"[-+]?\d+", end) for end in ends):
        raise InputError(f"{key}: a range must be like 2..9 or 1e-3..1e-10, not {first}..{last}")
    start, stop = map(int, ends)
    if abs(stop - start) >= LONGEST_RANGE:
        raise InputError(f"{key}: a range may hold at most {LONGEST_RANGE} values")
    step = 1 if stop >= start else -1
    return [_value(f"1e{n}") if all(powers) else n for n in range(start, stop + step, step)]


def _own_check(solver: Solver) -> Any:
    """None also if its file cannot be imported: then its runs will give that error."""
    try:
        return solver.get("check")
    except (Exception, SystemExit):
        return None


def _parameters_of(check: Any) -> tuple[list[str] | None, list[str]]:
    parameters = inspect.signature(check).parameters.values()
    named = [parameter for parameter in parameters if parameter.kind is not parameter.VAR_KEYWORD]
    required = [parameter.name for parameter in named if parameter.default is parameter.empty]
    return [parameter.name for parameter in named] if len(named) == len(parameters) else None, required


def _written_parameters(solver: Solver) -> tuple[list[str] | None, list[str]]:
    """The settings that its functions name, and those without a default, read without an import."""
    known: list[str] = []
    required: list[str] = []
    definitions = solver.definitions or {}
    for name, leading in {"solve": 1, "prepare": 1, "make_mesh": 2, "compile_forms": 2}.items():
        if name != "solve" and name not in definitions:
            continue
        function = definitions.get(name)
        if not isinstance(function, ast.FunctionDef) or function.args.kwarg or function.decorator_list:
            return None, []
        signature = function.args
        positional = [argument.arg for argument in (*signature.posonlyargs, *signature.args)]
        known += positional[leading:] + [argument.arg for argument in signature.kwonlyargs]
        required += positional[leading : len(positional) - len(signature.defaults)]
    return [key for key in known if key not in _HANDED_IN], [key for key in required if key not in _HANDED_IN]
