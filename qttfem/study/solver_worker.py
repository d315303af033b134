"""The script in whose fresh process a solver does one step: `make_mesh`, `compile_forms` or `solve`.

It may run under another Python, from 3.9 on, which needs only NumPy and what the solver itself imports.
"""

from __future__ import annotations

import gc
import importlib
import sys
import time
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

if __name__ == "__main__" and not __package__:
    # Another Python lacks the package. Give it that alone, and none of the libraries installed beside it.
    sys.path = [entry for entry in sys.path if Path(entry) != Path(__file__).resolve().parent]
    sys.modules["qttfem"] = ModuleType("qttfem")
    sys.modules["qttfem"].__path__ = [str(Path(__file__).parents[1])]

from qttfem.errors import InputError
from qttfem.processes import meter
from qttfem.solvers.interface import Solver
from qttfem.study.answers import checked_answer, plain_columns, sample_points

LONGEST_REASON = 1000


def load_problem(request: dict[str, Any]) -> Any:
    if "plain" in request:
        from qttfem.processes.portable import from_plain

        return from_plain(request["plain"])
    from qttfem.io.domains import load_domain

    return load_domain(request["domain_file"])


def import_libraries(solver: Solver) -> None:
    names = ["numpy", *solver.get("IMPORTS", ())]
    for name in names:
        importlib.import_module(name)
    libraries = dict.fromkeys(sys.modules[name.partition(".")[0]] for name in names)
    meter.report(import_mb=meter.memory_mb(), versions=meter.versions(*libraries))


def measure(
    solver: Solver, problem: Any, settings: dict[str, Any], folders: dict[str, Path], points: Any
) -> dict[str, Any]:
    """The clock and the memory peak start once `prepare` has returned."""
    row: dict[str, Any] = {}
    handed: dict[str, Any] = folders
    if solver.defines("prepare"):
        begun = meter.cpu_seconds()
        handed = {"prepared": solver.ask("prepare", settings | folders, problem)}
        row["prepare_seconds"] = meter.cpu_seconds() - begun
    gc.collect()
    meter.forget_peak()
    meter.report_start(**row)
    with meter.timed(row):
        answer = solver.ask("solve", settings | handed, problem)
    row["peak_mb"] = meter.memory_mb("VmHWM")
    meter.report(stop_time=time.time())
    return row | checked_answer(answer, points)


def run_step(request: dict[str, Any]) -> dict[str, Any]:
    solver, settings = Solver(**request["solver"]), request["settings"]
    folders = {name: Path(folder) for name, folder in request["folders"].items()}
    solver.module  # noqa: B018  # An error in its file is reported before anything else.
    meter.report(label=solver.label(settings))
    problem = load_problem(request)
    if reason := solver.ask("skip", settings, problem):
        return {"status": "skipped", "reason": str(reason)}
    if request["step"] == "solve":
        import_libraries(solver)
        return measure(solver, problem, settings, folders, request.get("points") or sample_points(problem))
    begun = meter.cpu_seconds()
    columns = solver.ask(request["step"], settings | folders, problem, Path(request["folder"]))
    columns = plain_columns(columns) if isinstance(columns, dict) else {}
    return {"status": "done", "seconds": meter.cpu_seconds() - begun, "columns": columns}


def main() -> None:
    request = meter.read_request()
    try:
        row = run_step(request)
    except InputError as refusal:
        row = {"status": "skipped", "reason": str(refusal)}
    except MemoryError:
        row = {"status": "out-of-memory", "reason": "the system refused it memory"}
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        row = {"status": "failed", "reason": f"{type(error).__name__}: {error}"[:LONGEST_REASON]}
    meter.report(**row)


if __name__ == "__main__":
    main()
