"""Running any solver on one problem: its shared steps, then its solves, each in a fresh process."""

import json
import shutil
import signal
import statistics
import subprocess
import sys
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from qttfem.files import atomic
from qttfem.processes.interpreters import with_threads
from qttfem.solvers.interface import Solver
from qttfem.study.digests import digest
from qttfem.study.fingerprint import file_code
from qttfem.study.limits import LONG_RUN, Limits
from qttfem.study.lock import waiting_for
from qttfem.study.supervise import supervise

SHARED_STEPS = {"make_mesh": "mesh", "compile_forms": "forms"}


@dataclass(frozen=True)
class Run:
    solver: Solver
    settings: dict[str, Any]
    domain_file: Path
    cache: Path
    """Holds a folder for each mesh and each set of compiled forms."""
    limits: Limits = field(default_factory=Limits)

    def measure(self, repeats: int = 1) -> dict[str, Any]:
        """The columns of its row. Whatever the solver does wrong becomes the row's status and reason."""
        try:
            shared = self.share()
        except (Exception, SystemExit) as error:
            if isinstance(error, subprocess.CalledProcessError):
                raise
            return {"status": "failed", "reason": f"{type(error).__name__}: {error}"}
        if shared["status"] != "done":
            return shared
        limits = replace(self.limits, spent=shared["columns"].get("mesh_seconds", 0))
        rows = [self._step("solve", shared["folders"], limits)]
        while (
            len(rows) < repeats and rows[-1]["status"] == "converged" and rows[0]["cpu_seconds"] <= LONG_RUN
        ):
            rows.append(self._step("solve", shared["folders"], limits))
        return shared["columns"] | summarise(rows)

    def share(self, last: str = "compile_forms") -> dict[str, Any]:
        """Do the shared steps up to `last`. Gives their `folders` and `columns`, or the row of a failure."""
        self.python  # noqa: B018  # An error in it is the solver's own.
        folders: dict[str, str] = {}
        columns: dict[str, Any] = {}
        for step, product in SHARED_STEPS.items():
            if self.solver.defines(step):
                folder = self.cache / product / self._key(step, product)
                with waiting_for(folder.with_suffix(".lock")) as locked:
                    if not locked:  # Then sharing is not safe, and the point makes its own.
                        folder = folder.with_suffix("." + digest(self.solver.name, json.dumps(self.settings)))
                    made = self._once(step, folder, folders)
                if made["status"] != "done":
                    return made
                folders[f"{product}_folder"] = str(folder.absolute())
                columns |= made["columns"] | {f"{product}_seconds": made["seconds"]}
            if step == last:
                break
        return {"status": "done", "folders": folders, "columns": columns}

    @cached_property
    def python(self) -> str:
        return self.solver.python()

    def _key(self, step: str, product: str) -> str:
        """Solvers that import one function for a step share what it makes."""
        key = self.solver.ask(f"{product}_key", self.settings, default=json.dumps(self.settings))
        home = self.solver.file
        if self.solver.module_name:
            home = self.solver.get(step).__code__.co_filename
        python = self.python if step == "compile_forms" else ""
        return digest(str(key), file_code(Path(home)), self.domain_file.read_bytes(), python)

    def _once(self, step: str, folder: Path, folders: dict[str, str]) -> dict[str, Any]:
        receipt = folder / ".made"
        if receipt.exists():
            return json.loads(receipt.read_text())
        shutil.rmtree(folder, ignore_errors=True)  # What an interrupted step left.
        folder.mkdir()
        made = self._step(step, folders, self.limits, folder=str(folder.absolute()))
        if made["status"] == "done":
            with atomic(receipt) as partial:
                partial.write_text(json.dumps(made))
        return made

    def _step(self, step: str, folders: dict[str, str], limits: Limits, **more: str) -> dict[str, Any]:
        request = {"solver": asdict(self.solver), "step": step, "settings": self.settings, "folders": folders}
        if step == "make_mesh" or self.python == sys.executable:
            command = [sys.executable, "-m", "qttfem.study.solver_worker"]
            request["domain_file"] = str(self.domain_file)
        else:
            command = [self.python, "-B", str(Path(__file__).with_name("solver_worker.py"))]
            request |= self._portable_problem
        try:
            row = supervise(command, request | more, limits, with_threads(self.settings.get("threads", 1)))
        except subprocess.CalledProcessError as crash:
            if -crash.returncode in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                raise  # An interruption is no result.
            return {"status": "failed", "reason": f"its process ended with {_ending(crash.returncode)}"}
        if "status" not in row:
            row |= {"status": "failed", "reason": "its process ended without an answer"}
        return row

    @cached_property
    def _portable_problem(self) -> dict[str, Any]:
        from qttfem.io.domains import load_domain
        from qttfem.processes.portable import to_plain
        from qttfem.study.answers import sample_points

        domain = load_domain(self.domain_file)
        return {"plain": to_plain(domain), "points": sample_points(domain)}


def summarise(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """The middle run with the median times, and every time. A repeat that failed speaks for them all."""
    if rows[-1]["status"] != "converged":
        return rows[-1] | {"repeats": len(rows)}
    row = sorted(rows, key=lambda row: row["cpu_seconds"])[(len(rows) - 1) // 2] | {"repeats": len(rows)}
    for clock in ("cpu", "wall"):
        times = [repeat[f"{clock}_seconds"] for repeat in rows]
        row |= {f"{clock}_times": times, f"{clock}_seconds": statistics.median(times)}
    return row


def _ending(code: int) -> str:
    return f"exit code {code}" if code > 0 else f"the signal {signal.strsignal(-code)!r}"
